package io.jbtrfs.cli;

import java.io.IOException;
import picocli.CommandLine.Mixin;

/** A command that does something. One that only groups others needs just a {@link CommonOptions} mixin. */
abstract class Subcommand {
    @Mixin
    CommonOptions common = new CommonOptions();

    /** Gives the exit code. */
    abstract int run(Invocation invocation) throws IOException;
}
