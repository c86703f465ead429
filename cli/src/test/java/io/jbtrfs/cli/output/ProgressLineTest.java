package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgressLineTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2048 | 0    | 1024 | '2.0 KiB  1.0 KiB/s'
            0    | 1000 | 0    | '  0% [          ] 0 B of 1000 B  0 B/s  ? left'
            999  | 1000 | 10   | ' 99% [========= ] 999 B of 1000 B  10 B/s  0:00:01 left'
            0    | 3723 | 1    | '  0% [          ] 0 B of 3.6 KiB  1 B/s  1:02:03 left'
            900  | 500  | 10   | '100% [==========] 900 B of 500 B  10 B/s  0:00:00 left'
            """)
    void showsWhatIsKnown(long done, long total, long rate, String line) {
        assertThat(ProgressLine.render(done, total, rate)).isEqualTo(line);
    }

    @Test
    void countsWhatIsReadOnTopOfWhatWasDoneAndKeepsTheEndOfALongName() throws IOException {
        try (ProgressLine line = ProgressLine.start(captured.invocation(0, "text"), true, false);
                ReadableByteChannel in = line.counting(Channels.newChannel(new ByteArrayInputStream(new byte[300])))) {
            line.reset(200, 1000);
            line.label("x".repeat(100) + ".2026");
            assertThat(in.read(ByteBuffer.allocate(400))).isEqualTo(300);
            assertThat(in.read(ByteBuffer.allocate(400))).isEqualTo(-1);
        }

        assertThat(captured.err().lines().toList().getLast())
                .startsWith(" 50% [=====     ] 500 B of 1000 B")
                .contains("  ...x")
                .endsWith("x.2026")
                .hasSize(79);
    }

    @Test
    void withoutATerminalItMustBeAskedFor() throws IOException {
        try (ProgressLine line = ProgressLine.start(captured.invocation(0, "text"), false, true)) {
            line.advance(100);
        }

        assertThat(captured.err()).isEmpty();
    }
}
