package io.jbtrfs.cli.command;

import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.Invocation;
import java.io.IOException;
import picocli.CommandLine.Mixin;

/** A command that does something. One that only groups others needs just a {@link CommonOptions} mixin. */
public abstract class Subcommand {
    @Mixin
    CommonOptions common = new CommonOptions();

    /** Gives the exit code. */
    public abstract int run(Invocation invocation) throws IOException;
}
