package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.output.CommonOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "stream",
        description = "Check and convert stream files.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {StreamCheckCommand.class, StreamConvertCommand.class},
        footer = {"", "Example:", "  jbtrfs stream check home.stream"})
public final class StreamCommand {
    @Mixin
    CommonOptions common = new CommonOptions();
}
