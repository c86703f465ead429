package io.jbtrfs.cli.output;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.jobs.LockedException;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns an exception into a message and an exit code, for every command. */
public final class Failures {
    private Failures() {}

    public interface Work {
        int run() throws IOException;
    }

    /** Gives the work's exit code, or reports its failure and gives the code for that. */
    public static int guard(Invocation invocation, Work work) {
        try {
            return work.run();
        } catch (IOException | RuntimeException | Error thrown) {
            report(invocation, "", thrown);
            return exitCodeOf(FailureText.unwrap(thrown));
        }
    }

    /** Prints a failure after the prefix, and with -vv its stack trace. */
    public static void report(Invocation invocation, String prefix, Throwable thrown) {
        Throwable failure = FailureText.unwrap(thrown);
        List<String> messages = failure instanceof ConfigurationException wrong
                ? wrong.problems()
                : List.of(describe(invocation, failure));
        messages.forEach(message -> print(invocation.console(), prefix + message));
        printTrace(invocation, failure);
    }

    /** Prints nothing without -vv. */
    public static void printTrace(Invocation invocation, @Nullable Throwable failure) {
        if (failure != null && invocation.verbosity() >= 2) {
            FailureText.stackTrace(failure).forEach(invocation.console()::printErrorLine);
        }
    }

    public static void noteRetry(Invocation invocation, IOException cause, int attempt, Duration delay) {
        invocation.note(describeRetry(invocation, cause, attempt, delay));
    }

    public static String describeRetry(Invocation invocation, IOException cause, int attempt, Duration delay) {
        return describe(invocation, cause) + "; retry " + attempt + " in " + delay.toSeconds() + " s";
    }

    /** The cause, and the advice that this command can follow. */
    public static String describe(Invocation invocation, Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return "out of memory; allow more with JBTRFS_JAVA_OPTIONS=-Xmx4g";
        }
        String text = FailureText.of(failure, invocation.user());
        if (FailureText.isBug(failure)) {
            return text + "; please report it with the output of -vv";
        }
        // A run touches its configuration, lock, state, metrics and directories, and all are root's as a rule.
        boolean needsRoot =
                invocation.user().isRunning("run") && Causes.isDenial(failure) && !text.contains(" as root");
        return needsRoot && !isRoot() ? text + "; run this as root" : text;
    }

    private static boolean isRoot() {
        try {
            return User.current().isRoot();
        } catch (IOException _) {
            return false;
        }
    }

    private static int exitCodeOf(Throwable failure) {
        return switch (failure) {
            case BadSettingException _, ConfigurationException _ -> ExitCode.USAGE;
            case LockedException _ -> ExitCode.LOCKED;
            default -> ExitCode.FAILED;
        };
    }

    public static int reportUsage(Console console, ParameterException mistake) {
        CommandLine command = mistake.getCommandLine();
        String message = String.valueOf(mistake.getMessage());
        if (mistake instanceof UnmatchedArgumentException unknown
                && !unknown.getUnmatched().isEmpty()) {
            String word = unknown.getUnmatched().getFirst();
            boolean option = word.startsWith("-");
            Collection<String> valid = option
                    ? command.getCommandSpec().optionsMap().keySet()
                    : command.getSubcommands().keySet();
            message = (option ? "unknown option '" : valid.isEmpty() ? "unexpected argument '" : "unknown command '")
                    + word + "'"
                    + Suggestions.forWord(word, valid)
                            .map(nearest -> "; did you mean '" + nearest + "'?")
                            .orElse("");
        }
        print(
                console,
                message + (message.endsWith("?") ? " See '" : "; see '")
                        + command.getCommandSpec().qualifiedName() + " --help'");
        return command.getCommandSpec().exitCodeOnInvalidInput();
    }

    public static void print(Console console, String message) {
        console.printErrorLine("ERROR: " + message);
    }
}
