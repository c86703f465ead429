package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.HelpText;
import io.jbtrfs.cli.output.CallGraph.Method;
import java.io.IOException;
import java.lang.classfile.Instruction;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Checks the options that the product's messages name against the commands whose code leads to those messages. A message
 * that several commands share names an option through {@code Advice.WithOption}, or in quotes with its own command.
 */
class NamedOptionsTest {
    private static final Pattern OPTION = Pattern.compile("(?<=^|[ (])(--[a-z][a-z0-9-]*|-[a-zA-Z])(?![\\w-])");
    private static final Pattern QUOTED_COMMAND = Pattern.compile("(?<!\\w)'([a-z][\\w-]* [^']*)");

    /** Strings that are command lines of other programs, and no messages. */
    private static final Pattern NO_MESSAGE = Pattern.compile(
            "(ssh|zstd|gzip|xz|bzip2|lz4|lzop|age|gpg) -.*|.* serve --stdio --root / --access full|.? -[iCcn]( .*)?");

    /** A class, an option that it names, and the commands that run that class and have no use for the option. */
    private static final List<String> EXCUSED = List.of(
            // Advice, which these commands leave out.
            "ImageLockedException --lock-timeout: image create, inspect-internal dump-tree, run, status",
            "KernelExtentReader --compressed-data: replicate, run",
            "LocationParser --s3-endpoint: import-btrbk",
            "Members --device: image create",
            // These send only version 2, and the messages are about version 1.
            "CommandEncoder --proto: replicate, run, serve",
            // A forced command refuses these options, so it has nothing to say about them.
            "ReceiveReport --no-owner: serve",
            "ReceiveReport --skip-xattr: serve",
            // It speaks of the send at the other end of the pipe.
            "Reception -p: none of receive");

    private static final CommandLine ROOT = HelpText.commands();
    private static final Map<CommandSpec, Set<Method>> REACHED = new HashMap<>();
    private static CallGraph product;

    @BeforeAll
    static void followEachCommand() throws IOException {
        product = new CallGraph();
        for (CommandSpec command : commandsFrom(ROOT).toList()) {
            if (command.subcommands().isEmpty()) {
                // The parser makes a command's converters, which are nested in it.
                Class<?> type = command.userObject().getClass();
                REACHED.put(
                        command,
                        product.reachableFrom(Stream.concat(Stream.of(type), Stream.of(type.getDeclaredClasses()))
                                .toList()));
            }
        }
    }

    @Test
    void everyCommandHasTheOptionsThatItsMessagesName() {
        Set<String> lacking = new TreeSet<>();
        product.code().forEach((method, body) -> lacking.addAll(faultsOf(method, body)));
        assertThat(lacking).containsExactlyInAnyOrderElementsOf(EXCUSED);
    }

    private static List<String> faultsOf(Method method, List<Instruction> body) {
        List<String> faults = new ArrayList<>();
        List<CommandSpec> printers = commandsThatRun(method);
        for (int i = 0; i < body.size(); i++) {
            List<CommandSpec> readers = printers;
            String firstArgument = i < 2 ? "" : adviceMadeBy(body.get(i - 2));
            String secondArgument = i < 3 ? "" : adviceMadeBy(body.get(i - 3));
            for (String text : stringsOf(body.get(i))) {
                if (firstArgument.equals("WithOption")) {
                    // A server has no user to advise: it passes advice on to its client, or drops it.
                    List<CommandSpec> advised = printers.stream()
                            .filter(command ->
                                    printers.size() == 1 || !command.name().equals("serve"))
                            .toList();
                    faults.addAll(lacking(
                            method,
                            "--" + text,
                            advised,
                            command -> new CommandUser(command).spell(text).isPresent()));
                } else if (secondArgument.equals("InCommand")) {
                    String name = stringsOf(body.get(i - 1)).getFirst();
                    readers = printers.stream()
                            .filter(command -> new CommandUser(command).isRunning(name))
                            .toList();
                }
                if (text.contains(" ") && !NO_MESSAGE.matcher(text).matches()) {
                    faults.addAll(faultsOf(method, text, readers));
                }
            }
        }
        return faults;
    }

    private static List<String> faultsOf(Method method, String message, List<CommandSpec> readers) {
        List<String> faults = new ArrayList<>();
        for (MatchResult quote : QUOTED_COMMAND.matcher(message).results().toList()) {
            List<CommandSpec> named = commandsNamedBy(quote.group(1));
            if (!named.isEmpty() || quote.group(1).startsWith("jbtrfs ")) {
                faults.addAll(literalsLacking(method, quote.group(1), named));
            }
        }
        faults.addAll(literalsLacking(method, QUOTED_COMMAND.matcher(message).replaceAll(""), readers));
        return faults;
    }

    /** Code that no command leads to runs around any of them. */
    private static List<CommandSpec> commandsThatRun(Method method) {
        List<CommandSpec> commands = REACHED.keySet().stream()
                .filter(command -> REACHED.get(command).contains(method))
                .toList();
        return commands.isEmpty() ? List.copyOf(REACHED.keySet()) : commands;
    }

    private static List<String> literalsLacking(Method method, String text, List<CommandSpec> commands) {
        return OPTION.matcher(text)
                .results()
                .map(MatchResult::group)
                .flatMap(option ->
                        lacking(
                                method,
                                option,
                                commands,
                                command -> command.optionsMap().containsKey(option))
                                .stream())
                .toList();
    }

    private static List<String> lacking(
            Method method, String option, List<CommandSpec> commands, Predicate<CommandSpec> hasIt) {
        List<String> without = commands.stream()
                .filter(hasIt.negate())
                .map(NamedOptionsTest::nameOf)
                .sorted()
                .toList();
        String place = method.className() + " " + option + (without.size() == commands.size() ? ": none of " : ": ");
        return without.isEmpty() && !commands.isEmpty() ? List.of() : List.of(place + String.join(", ", without));
    }

    /** Those that the words begin with, in full or by their last word alone. */
    private static List<CommandSpec> commandsNamedBy(String words) {
        String line = words.replaceFirst("^jbtrfs ", "") + " ";
        return REACHED.keySet().stream()
                .filter(command -> line.startsWith(nameOf(command) + " ") || line.startsWith(command.name() + " "))
                .toList();
    }

    private static String nameOf(CommandSpec command) {
        return command.qualifiedName().replaceFirst("^jbtrfs ", "");
    }

    private static Stream<CommandSpec> commandsFrom(CommandLine command) {
        return Stream.concat(
                Stream.of(command.getCommandSpec()),
                HelpText.childrenOf(command).stream().flatMap(NamedOptionsTest::commandsFrom));
    }

    private static String adviceMadeBy(Instruction instruction) {
        return instruction instanceof NewObjectInstruction made
                ? made.className().asInternalName().replace("io/jbtrfs/model/Advice$", "")
                : "";
    }

    /** A constant, or the fixed parts of a concatenation. */
    private static List<String> stringsOf(Instruction instruction) {
        Stream<?> constants = switch (instruction) {
            case ConstantInstruction constant -> Stream.of(constant.constantValue());
            case InvokeDynamicInstruction call -> call.bootstrapArgs().stream();
            default -> Stream.of();
        };
        return constants
                .filter(String.class::isInstance)
                .map(String.class::cast)
                .toList();
    }
}
