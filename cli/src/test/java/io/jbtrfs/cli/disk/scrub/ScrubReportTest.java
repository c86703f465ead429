package io.jbtrfs.cli.disk.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.CapturedConsole;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.ScrubState;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScrubReportTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    private ScrubReport report() {
        return new ScrubReport(
                new DiskReport(captured.invocation(0, "text")),
                new UUID(0, 1),
                List.of(new DeviceInfo(1, HostPath.of("/dev/sdb"), 1 << 30, 1 << 20)),
                new DiskUnits(),
                false);
    }

    private static DeviceScrub scrub(long device, ScrubState state, long seconds, Map<ScrubCounter, Long> counts) {
        return new DeviceScrub(device, state, 1_700_000_000, 0, seconds, new ScrubCounts(counts));
    }

    @Test
    void aRunningScrubShowsHowFarItIs() throws IOException {
        report().printSum(
                        scrub(1, ScrubState.RUNNING, 100, Map.of(ScrubCounter.DATA_BYTES_SCRUBBED, 102_400L)), 409_600);

        assertThat(captured.out().lines())
                .containsSubsequence(
                        "Status:           running",
                        "Duration:         0:01:40",
                        "Time left:        0:05:00",
                        "Total to scrub:   400.00KiB",
                        "Bytes scrubbed:   100.00KiB  (25.00%)",
                        "Rate:             1.00KiB/s",
                        "Error summary:    no errors found");
    }

    @Test
    void errorsAreListedByKind() throws IOException {
        Map<ScrubCounter, Long> counts = Map.of(
                ScrubCounter.READ_ERRORS,
                1L,
                ScrubCounter.CSUM_ERRORS,
                4L,
                ScrubCounter.CORRECTED_ERRORS,
                3L,
                ScrubCounter.UNCORRECTABLE_ERRORS,
                2L);
        report().printSum(scrub(1, ScrubState.FINISHED, 0, counts), 0);

        assertThat(captured.out()).endsWith("""
                Error summary:    read=1 csum=4
                  Corrected:      3
                  Uncorrectable:  2
                  Unverified:     0
                """);
    }

    @Test
    void anUncorrectableErrorOfNoKindIsStillAnError() throws IOException {
        report().printSum(scrub(1, ScrubState.FINISHED, 1, Map.of(ScrubCounter.UNCORRECTABLE_ERRORS, 1L)), 0);

        assertThat(captured.out()).contains("  Uncorrectable:  1").doesNotContain("no errors");
    }

    @Test
    void jsonSumsTheDevicesAndGivesAPositionOnlyForEach() throws IOException {
        Map<ScrubCounter, Long> counts = Map.of(ScrubCounter.CSUM_ERRORS, 2L, ScrubCounter.LAST_PHYSICAL, 77L);
        JsonOutput.print(
                captured.console(),
                "scrub-status",
                report().json(List.of(
                        scrub(1, ScrubState.FINISHED, 1, counts), scrub(2, ScrubState.FINISHED, 1, counts))));

        String[] parts = captured.compactOut().replace('"', '\'').split("'devid':", -1);
        assertThat(parts[0]).contains("'csum_errors':4", "'resumed':null").doesNotContain("last_physical");
        assertThat(parts[1]).startsWith("1,'device':'/dev/sdb'").contains("'csum_errors':2", "'last_physical':77");
        assertThat(parts[2]).startsWith("2,'device':null");
    }
}
