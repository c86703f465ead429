package io.jbtrfs.cli.output;

import io.jbtrfs.jobs.config.Keys;
import io.jbtrfs.model.FailureText;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** Tells which advice the user of a command can follow. A command that runs jobs takes their keys in place of options. */
record CommandUser(CommandSpec command) implements FailureText.Reader {
    @Override
    public Optional<String> spell(String option) {
        if (command.optionsMap().containsKey("--" + option)) {
            return Optional.of("--" + option);
        }
        boolean isKey =
                command.optionsMap().containsKey("--config") && Keys.JOB.names().contains(option);
        return isKey ? Optional.of("'" + option + "' in the job") : Optional.empty();
    }

    @Override
    public boolean isRunning(String name) {
        return (command.qualifiedName() + " ").startsWith(command.root().name() + " " + name + " ");
    }
}
