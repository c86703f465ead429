package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.HelpText;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
    static Stream<CommandLine> withDescendants(CommandLine command) {
        return Stream.concat(
                Stream.of(command), HelpText.childrenOf(command).stream().flatMap(HelpTest::withDescendants));
    }

    static Stream<String> commands() {
        return withDescendants(HelpText.commands())
                .map(command -> command.getCommandSpec().qualifiedName());
    }

    private static List<String> argumentsOf(String command) {
        return Stream.of(command.split(" ", -1)).skip(1).toList();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void helpFitsATerminalAndEndsWithAnExample(String command) throws IOException {
        String help = Program.inProcess(argumentsOf(command), "--help").check().out();

        assertThat(help.lines()).allMatch(line -> line.length() <= 80);
        // A line that picocli had to wrap would lose its indent, and could not be pasted.
        assertThat(help).containsPattern("\nExample:\n(  .*\n)+\\z");
        assertThat(help.substring(help.indexOf("\nExample:"))).contains("jbtrfs", command.replaceAll(".* ", ""));
    }

    @ParameterizedTest
    @CsvSource({
        "jbtrfs recieve /backup, receive",
        "jbtrfs sned -p old new, send",
        "jbtrfs -q replicte a b, replicate",
        "jbtrfs Status, status",
        "jbtrfs inspect, inspect-internal",
        "jbtrfs restore a b, replicate",
        "jbtrfs repli a b, replicate",
        "jbtrfs image craete backup.img 1G, create",
        "jbtrfs scrub strat /backup, start",
        "jbtrfs send --compresed-data new, --compressed-data",
        "jbtrfs replicate --limit 10M a b, --limit-rate"
    })
    void aMistypedWordGetsASuggestion(String typed, String meant) throws IOException {
        Outcome outcome = Program.inProcess(argumentsOf(typed)).run();

        assertThat(outcome.exitCode()).isNotZero();
        assertThat(outcome.err()).hasLineCount(1).contains("did you mean '" + meant + "'?");
    }

    @Test
    void anUnknownLetterGetsNone() throws IOException {
        assertThat(Program.inProcess("send", "-z", "new").run().err())
                .isEqualTo("ERROR: unknown option '-z'; see 'jbtrfs send --help'\n");
    }

    @Test
    void helpIsAlsoACommand() throws IOException {
        assertThat(Program.inProcess("help", "image", "create").check().out())
                .isEqualTo(
                        Program.inProcess("image", "create", "--help").check().out());
    }
}
