package io.jbtrfs.cli.output;

import io.jbtrfs.model.FailureText;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/**
 * The console and the common options of one run.
 *
 * @param verbosity -1 with -q, else the number of -v
 * @param user decides which advice a failure comes with
 */
public record Invocation(Console console, int verbosity, String format, FailureText.Reader user) {
    /** For work outside any command. */
    public Invocation(Console console, int verbosity, String format) {
        this(console, verbosity, format, FailureText.Reader.REMOTE);
    }

    public static Invocation of(ParseResult parsed, Console console) {
        boolean quiet = false;
        int verbosity = 0;
        String format = "text";
        for (CommandLine command : parsed.asCommandLineList()) {
            for (CommandSpec mixin : command.getCommandSpec().mixins().values()) {
                if (mixin.userObject() instanceof CommonOptions options) {
                    quiet |= options.quiet.length > 0;
                    verbosity += options.verbose.length;
                    format = Objects.requireNonNullElse(options.format, format);
                }
            }
        }
        return new Invocation(
                console,
                quiet ? -1 : verbosity,
                format.toLowerCase(Locale.ROOT),
                new CommandUser(parsed.asCommandLineList().getLast().getCommandSpec()));
    }

    public boolean quiet() {
        return verbosity < 0;
    }

    /** Whether JSON is wanted. Refuses any format but that and text. */
    public boolean json() {
        if (!format.equals("text") && !format.equals("json")) {
            throw new UsageException("there is no format '" + format + "' here; use text or json");
        }
        return format.equals("json");
    }

    /** A line on stderr, unless -q was given. */
    public void note(String line) {
        if (!quiet()) {
            console.printErrorLine(line);
        }
    }

    /** A line on stderr, if -v was given. */
    public void detail(String line) {
        if (verbosity > 0) {
            console.printErrorLine(line);
        }
    }

    /** A line on stderr that even -q does not hide. */
    public void warn(String message) {
        console.printErrorLine("WARNING: " + message);
    }
}
