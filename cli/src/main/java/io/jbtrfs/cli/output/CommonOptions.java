package io.jbtrfs.cli.output;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Declares the options that every command takes, before or after its name. Commands read them from the {@link Invocation}. */
public final class CommonOptions {
    /** In the help, a command's own options come first. */
    private static final int LAST = 1;

    @Option(
            names = {"-q", "--quiet"},
            order = LAST,
            description = "Print only errors and results.")
    boolean[] quiet = {};

    @Option(
            names = {"-v", "--verbose"},
            order = LAST,
            description = "Say more. Twice adds stack traces to errors.")
    boolean[] verbose = {};

    @Option(names = "--format", paramLabel = "FORMAT", order = LAST, description = "text (the default) or json.")
    @Nullable
    String format;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            order = LAST,
            description = "Show this help.")
    boolean help;
}
