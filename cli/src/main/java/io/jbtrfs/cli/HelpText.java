package io.jbtrfs.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out every {@code --help}. The man pages take their wording from here too. */
public final class HelpText {
    private HelpText() {}

    /** All commands, each with its options and its subcommands. */
    public static CommandLine commands() {
        return Subcommands.parserFor(List.of());
    }

    /** Has {@code help COMMAND} mean {@code COMMAND --help}. */
    static List<String> resolveHelpCommand(List<String> args) {
        return args.isEmpty() || !args.getFirst().equals("help")
                ? args
                : Stream.concat(args.stream().skip(1), Stream.of("--help")).toList();
    }

    static String of(CommandLine command) {
        layOut(command.getCommandSpec());
        command.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, HelpText::commandList);
        return command.getUsageMessage(Help.Ansi.OFF);
    }

    /** The command line in short, on one line. */
    public static String synopsisOf(CommandLine command) {
        layOut(command.getCommandSpec());
        return new Help(command.getCommandSpec(), Help.defaultColorScheme(Help.Ansi.OFF))
                .synopsis(0)
                .strip()
                .replaceAll("\\s+", " ");
    }

    /** The first sentence of its description, without the full stop. */
    public static String summaryOf(CommandLine command) {
        return String.join(" ", command.getCommandSpec().usageMessage().description())
                .split("\\.(\\s|$)", 2)[0];
    }

    /** Each once, whatever its aliases. */
    public static List<CommandLine> childrenOf(CommandLine command) {
        return command.getSubcommands().values().stream()
                .distinct()
                .filter(child -> !child.getCommandSpec().usageMessage().hidden())
                .toList();
    }

    /** The separator belongs to the parser too, so this may come only after parsing. */
    private static void layOut(CommandSpec spec) {
        spec.parser().separator(" ");
        spec.usageMessage()
                .abbreviateSynopsis(spec.options().stream().noneMatch(OptionSpec::required))
                .sortOptions(false)
                .descriptionHeading("%n")
                .parameterListHeading("%n")
                .optionListHeading("%nOptions:%n")
                .commandListHeading("%nCommands:%n");
    }

    private static String commandList(Help help) {
        Map<String, String> rows = new LinkedHashMap<>();
        for (CommandLine child : childrenOf(help.commandSpec().commandLine())) {
            rows.put(String.join(", ", child.getCommandSpec().names()), summaryOf(child) + ".");
        }
        return rows.isEmpty() ? "" : help.createTextTable(rows).toString();
    }
}
