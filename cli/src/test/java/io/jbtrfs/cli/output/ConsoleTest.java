package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConsoleTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    @Test
    void aNameCanNeitherAddALineNorSteerTheTerminal() throws IOException {
        captured.console().println("Zoë\nok\033[2J");

        assertThat(captured.out())
                .startsWith("Zoë")
                .endsWith("[2J\n")
                .hasLineCount(1)
                .doesNotContain("\033");
    }

    @Test
    void theNextLineReplacesAStatusUnlessThatIsKept() throws IOException {
        Console console = captured.console();
        console.showStatus("1%");
        console.printErrorLine("first");
        console.showStatus("2%");
        console.keepStatus();
        console.printErrorLine("second");

        assertThat(captured.err().replaceAll("\033\\[\\?7[lh]", ""))
                .isEqualTo("\r1%\033[K\r\033[Kfirst\n\r2%\033[K\nsecond\n");
    }
}
