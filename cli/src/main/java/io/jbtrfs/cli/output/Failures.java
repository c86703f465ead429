package io.jbtrfs.cli.output;

import io.jbtrfs.jobs.LockedException;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The one place where an exception becomes a message and an exit code. */
public final class Failures {
    private Failures() {}

    public interface Work {
        int run() throws IOException;
    }

    public static int guard(Console console, boolean stackTraces, Work work) {
        try {
            return work.run();
        } catch (IOException | RuntimeException | Error thrown) {
            Throwable failure = thrown instanceof UncheckedIOException unchecked && unchecked.getCause() != null
                    ? unchecked.getCause()
                    : thrown;
            List<String> messages =
                    failure instanceof ConfigurationException wrong ? wrong.problems() : List.of(messageOf(failure));
            messages.forEach(message -> print(console, message));
            if (stackTraces) {
                StringWriter trace = new StringWriter();
                failure.printStackTrace(new PrintWriter(trace));
                trace.toString().lines().forEach(line -> console.printErrorLine(line.replace("\t", "    ")));
            }
            return exitCodeOf(failure);
        }
    }

    private static String messageOf(Throwable failure) {
        return switch (failure) {
            case IOException e when e.getMessage() != null -> e.getMessage();
            case OutOfMemoryError _ -> "out of memory; allow more with JBTRFS_JAVA_OPTIONS=-Xmx4g";
            default -> "internal error: " + failure + "; please report it with the output of -vv";
        };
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
