package io.jbtrfs.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "stream",
        description = "Check and convert stream files.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {StreamCheckCommand.class, StreamConvertCommand.class},
        footer = {"", "Example:", "  jbtrfs stream check home.stream"})
final class StreamCommand {
    @Mixin
    CommonOptions common = new CommonOptions();
}
