package io.jbtrfs.cli.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests how the failures of a run are printed. */
class RunReportTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"-1, false", "0, false", "1, false", "2, true"})
    void aBugIsOneLineAndWithTwoVsAlsoItsStackTrace(int verbosity, boolean traced) throws IOException {
        Throwable bug = new IllegalStateException("a bug", new ArithmeticException("its cause"));

        List<String> lines = errorsOf(new RunEvent.Failure(bug), verbosity);

        assertThat(lines.getFirst()).startsWith("ERROR: internal error: java.lang.IllegalStateException: a bug");
        assertThat(lines.size() > 1).isEqualTo(traced);
        assertThat(lines.stream()
                        .anyMatch(line -> line.contains(" at " + getClass().getName())))
                .isEqualTo(traced);
        assertThat(lines.contains("Caused by: java.lang.ArithmeticException: its cause"))
                .isEqualTo(traced);
    }

    @Test
    void aWarningEndsWithItsCause() throws IOException {
        assertThat(errorsOf(RunEvent.Warning.unknownDiskHealth("", new IOException("no access")), 0))
                .containsExactly("WARNING: cannot tell the health of its disk: no access");
    }

    private List<String> errorsOf(RunEvent event, int verbosity) throws IOException {
        Path file = Files.createFile(directory.resolve("errors"));
        try (Fd errors = Fd.open(HostPath.of(file.toString()), Open.WRITE)) {
            new RunReport(new Invocation(new Console(errors, errors, errors), verbosity, "text"), false, false)
                    .on(event);
        }
        return Files.readAllLines(file);
    }
}
