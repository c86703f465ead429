package io.jbtrfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.output.CapturedConsole;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    private int run(String line) {
        return Main.run(List.of(line.split(" ", -1)), captured.console());
    }

    @ParameterizedTest
    @CsvSource({
        "sned, 2",
        "list, 2",
        "list --nonsense x, 2",
        "list --format xml x, 2",
        "stream convert --proto 3, 2",
        "image create /nonexistent/a.img huge, 2",
        "stream check /nonexistent, 1",
        "scrub start, 1",
        "scrub start -c 9 x, 1",
        "qgroup limit huge x, 1",
        "quota rescan -sw x, 1"
    })
    void aMistakeIsOneErrorLineAndStocksCommandsKeepStocksExitCode(String line, int exit) throws IOException {
        assertThat(run(line)).isEqualTo(exit);
        assertThat(captured.err()).startsWith("ERROR: ").hasLineCount(1);
        assertThat(captured.out()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"stream, 2", "scrub, 1"})
    void aGroupWithoutACommandShowsItsHelpAsAnError(String group, int exit) throws IOException {
        assertThat(run(group)).isEqualTo(exit);
        assertThat(captured.err()).startsWith("Usage: jbtrfs " + group);
        assertThat(captured.out()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"help device stats", "device stats --help", "--format json device stats -h"})
    void helpGoesToStandardOutput(String line) throws IOException {
        assertThat(run(line)).isZero();
        assertThat(captured.out()).startsWith("Usage: jbtrfs device stats");
    }

    @Test
    void onlyTheCommandThatIsNamedIsLoaded() {
        assertThat(Subcommands.parserFor(List.of("-v", "--format", "json", "send", "list"))
                        .getSubcommands())
                .containsOnlyKeys("send");
        assertThat(Subcommands.parserFor(List.of("sned")).getSubcommands()).containsOnlyKeys(Subcommands.NAMES);
    }
}
