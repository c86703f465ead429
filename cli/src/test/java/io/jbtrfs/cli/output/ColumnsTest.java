package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ColumnsTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    @Test
    void aColumnIsAsWideAsItsWidestCellAndNoLineEndsInSpaces() throws IOException {
        Columns columns = new Columns();
        columns.add("NAME", "SIZE", "");
        columns.add("home.1", 5, "partial");
        columns.add("a");
        columns.print(captured.console());

        assertThat(captured.out()).isEqualTo("""
                NAME    SIZE
                home.1  5     partial
                a
                """);
    }
}
