package io.jbtrfs.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What every command takes, before or after its name. Commands read them from the {@link Invocation}. */
final class CommonOptions {
    @Option(
            names = {"-q", "--quiet"},
            description = "Print only errors and results.")
    boolean[] quiet = {};

    @Option(
            names = {"-v", "--verbose"},
            description = "Say more. Twice adds stack traces to errors.")
    boolean[] verbose = {};

    @Option(names = "--format", paramLabel = "FORMAT", description = "text (the default) or json.")
    @Nullable
    String format;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;
}
