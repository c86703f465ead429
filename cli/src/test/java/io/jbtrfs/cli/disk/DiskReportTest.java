package io.jbtrfs.cli.disk;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.output.CapturedConsole;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiskReportTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0  | text | remarkresult
            -1 | text | result
            0  | json | {"__header":{"version":"1"},"rootid":5}
            -1 | json | {"__header":{"version":"1"},"rootid":5}
            """)
    void printsOnlyTheFormThatWasAskedFor(int verbosity, String format, String printed) throws IOException {
        DiskReport report = new DiskReport(captured.invocation(verbosity, format));
        report.remark("remark");
        report.line("result");
        report.json("rootid", 5);

        assertThat(captured.compactOut()).isEqualTo(printed);
    }

    @Test
    void aTableHasTitlesToTheLeftAndCellsToTheRight() throws IOException {
        new DiskReport(captured.invocation(0, "text"))
                .table(List.of("Id", "Path"), List.of(List.of("1", "/dev/sdb"), List.of("100", "-")));

        assertThat(captured.out()).isEqualTo("""
                Id  Path
                --- --------
                  1 /dev/sdb
                100        -
                """);
    }

    @Test
    void zerosStandForNoTimeAndNoUuid() {
        assertThat(DiskReport.time(0)).isNull();
        assertThat(DiskReport.time(9)).isEqualTo(9);
        assertThat(DiskReport.uuid(new UUID(0, 0))).isNull();
        assertThat(DiskReport.uuid(new UUID(0, 1))).isEqualTo(new UUID(0, 1));
    }
}
