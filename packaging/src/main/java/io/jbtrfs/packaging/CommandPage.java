package io.jbtrfs.packaging;

import static io.jbtrfs.cli.HelpText.childrenOf;
import static io.jbtrfs.cli.HelpText.summaryOf;
import static io.jbtrfs.packaging.Roff.bold;
import static io.jbtrfs.packaging.Roff.escape;
import static io.jbtrfs.packaging.Roff.italic;

import io.jbtrfs.cli.HelpText;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes a command's man page, from the same model as its {@code --help}. */
final class CommandPage {
    private CommandPage() {}

    static String nameOf(CommandLine command) {
        return command.getCommandSpec().qualifiedName("-");
    }

    static String of(CommandLine command, String version) {
        CommandSpec spec = command.getCommandSpec();
        String summary = summaryOf(command);
        Roff page = new Roff(
                nameOf(command), 8, version, summary.substring(0, 1).toLowerCase(Locale.ROOT) + summary.substring(1));
        page.section("Synopsis").line(escape(HelpText.synopsisOf(command)));
        page.section("Description");
        for (String paragraph : spec.usageMessage().description()) {
            page.paragraph(escape(formatted(paragraph)));
        }
        addArguments(page, "Arguments", spec.positionalParameters());
        addArguments(
                page,
                "Options",
                spec.options().stream()
                        .sorted(Comparator.comparingInt(OptionSpec::order))
                        .toList());
        if (!childrenOf(command).isEmpty()) {
            page.section("Commands");
            childrenOf(command).forEach(child -> page.item(reference(child), escape(summaryOf(child) + ".")));
        }
        addFooter(page, formatted(spec.usageMessage().footer()));
        page.section("See also");
        for (CommandLine above = command.getParent(); above != null; above = above.getParent()) {
            page.line(reference(above) + ",");
        }
        return page.line(bold("jbtrfs.toml") + "(5), and the manual in " + italic("/usr/share/doc/jbtrfs"))
                .toString();
    }

    private static void addArguments(Roff page, String title, List<? extends ArgSpec> arguments) {
        List<? extends ArgSpec> shown =
                arguments.stream().filter(each -> !each.hidden()).toList();
        if (!shown.isEmpty()) {
            page.section(title);
            shown.forEach(each -> page.item(termOf(each), escape(formatted(each.description()))));
        }
    }

    private static String termOf(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option)) {
            return italic(argument.paramLabel());
        }
        String names = Arrays.stream(option.names()).map(Roff::bold).collect(Collectors.joining(", "));
        if (option.arity().max() == 0) {
            return names;
        }
        String value = italic(option.paramLabel());
        return names + (option.arity().min() == 0 ? "[=" + value + "]" : " " + value);
    }

    /** A footer is any notes, a line that starts with "Example", and the example. */
    private static void addFooter(Roff page, String footer) {
        String[] parts = footer.split("(?m)^Examples?:\\R", 2);
        if (!parts[0].isBlank()) {
            page.section("Notes").verbatim(parts[0].strip());
        }
        if (parts.length > 1) {
            page.section("Example").verbatim(parts[1].stripIndent());
        }
    }

    private static String reference(CommandLine command) {
        return bold(nameOf(command)) + "(8)";
    }

    /** picocli takes each line of help for a format string. */
    private static String formatted(String... lines) {
        return String.join("\n", lines).replace("%n", "\n").replace("%%", "%");
    }
}
