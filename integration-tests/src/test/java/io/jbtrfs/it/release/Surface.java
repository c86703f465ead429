package io.jbtrfs.it.release;

import io.jbtrfs.cli.HelpText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Lists what users build on, one fact a line, so that a later list can be checked to hold every line of an earlier. */
enum Surface {
    COMMANDS,
    API,
    PROTOCOL;

    private static final Pattern BLOCK = Pattern.compile("(message|enum|oneof) (\\w+) \\{(})?");
    private static final Pattern FIELD = Pattern.compile("(.* = \\d+);");

    /** Takes a checkout and the directory to write the lists to. */
    public static void main(String[] args) throws IOException {
        for (Surface surface : values()) {
            Files.write(Path.of(args[1], surface.label() + ".txt"), surface.facts(Path.of(args[0])));
        }
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Of the classes in this JVM, and the protocol's definition in the checkout. */
    List<String> facts(Path checkout) throws IOException {
        return switch (this) {
            case COMMANDS -> commands("jbtrfs", HelpText.commands());
            case API -> PublicApi.signatures();
            case PROTOCOL -> fields(checkout);
        };
    }

    private static List<String> commands(String name, CommandLine command) {
        CommandLine.Model.CommandSpec spec = command.getCommandSpec();
        List<String> facts = new ArrayList<>(List.of(name + ": bad usage exits " + spec.exitCodeOnInvalidInput()));
        for (CommandLine.Model.OptionSpec option : spec.options()) {
            String form = (option.arity().max() > 0 ? " VALUE" : "")
                    + (option.isMultiValue() ? ", repeatable" : "")
                    + (option.required() ? ", required" : "");
            Stream.of(option.names()).forEach(word -> facts.add(name + " " + word + form));
        }
        for (CommandLine.Model.PositionalParamSpec operand : spec.positionalParameters()) {
            facts.add(name + ": " + operand.arity() + " operands at " + operand.index());
        }
        facts.sort(null);
        command.getSubcommands().forEach((word, child) -> facts.addAll(commands(name + " " + word, child)));
        return facts;
    }

    private static List<String> fields(Path checkout) throws IOException {
        List<String> facts = new ArrayList<>();
        Deque<String> blocks = new ArrayDeque<>();
        for (String raw : Files.readAllLines(definitionIn(checkout))) {
            String line = raw.replaceFirst("//.*", "").strip();
            Matcher block = BLOCK.matcher(line);
            Matcher field = FIELD.matcher(line);
            if (block.matches() && block.group(3) == null) {
                blocks.addLast(block.group(2));
            } else if (line.equals("}")) {
                blocks.removeLast();
            } else if (field.matches()) {
                facts.add(String.join(".", blocks) + ": " + field.group(1));
            }
        }
        return facts;
    }

    private static Path definitionIn(Path checkout) throws IOException {
        try (Stream<Path> modules = Files.list(checkout)) {
            return modules.map(module -> module.resolve("src/main/proto/jbtrfs.proto"))
                    .filter(Files::exists)
                    .findAny()
                    .orElseThrow();
        }
    }
}
