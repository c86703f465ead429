package io.jbtrfs.maintenance.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScrubRecordsTest {
    private static final UUID FILESYSTEM = new UUID(1, 2);
    private static final ScrubCounts COUNTS = ScrubCounts.NONE.plus(
            new ScrubCounts(Map.of(ScrubCounter.CSUM_ERRORS, 3L, ScrubCounter.LAST_PHYSICAL, 4096L)));

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"FINISHED,FINISHED", "ABORTED,ABORTED", "INTERRUPTED,INTERRUPTED", "RUNNING,INTERRUPTED"})
    void aRecordReadsBackButNeverAsRunning(ScrubState written, ScrubState read) throws IOException {
        records().update(List.of(scrub(1, written)));

        assertThat(records().read()).isEqualTo(Map.of(1L, scrub(1, read)));
    }

    @Test
    void anUpdateKeepsTheOtherDevicesAndLeavesOneFile() throws IOException {
        assertThat(records().read()).isEmpty();
        records().update(List.of(scrub(1, ScrubState.FINISHED), scrub(2, ScrubState.ABORTED)));
        records().update(List.of(scrub(2, ScrubState.FINISHED)));

        assertThat(records().read().values())
                .containsExactly(scrub(1, ScrubState.FINISHED), scrub(2, ScrubState.FINISHED));
        assertThat(directory.toFile().list()).containsExactly("scrub.status." + FILESYSTEM);
        assertThat(Files.readString(file())).startsWith("scrub status:1\n").doesNotContain("unverified");
    }

    @Test
    void aLineThatIsCutShortOrAnotherFilesystemsIsNoRecord() throws IOException {
        String lines = FILESYSTEM + ":1|t_start:5|canceled:0|finished:1\n" + FILESYSTEM + ":2|t_start:5|canc\n"
                + new UUID(3, 4) + ":3|finished:1\n";

        Files.writeString(file(), "scrub status:1\n" + lines);
        assertThat(records().read()).containsOnlyKeys(1L);
        Files.writeString(file(), "scrub status:2\n" + lines);
        assertThat(records().read()).isEmpty();
    }

    @Test
    void aSumHasTheWorstStateTheFirstStartAndTheLongestDuration() {
        DeviceScrub sum = DeviceScrub.sum(List.of(
                scrub(1, ScrubState.FINISHED),
                DeviceScrub.never(2),
                new DeviceScrub(3, ScrubState.ABORTED, 900, 0, 10, COUNTS)));

        assertThat(sum).isEqualTo(new DeviceScrub(0, ScrubState.ABORTED, 900, 2000, 60, COUNTS.plus(COUNTS)));
    }

    private ScrubRecords records() {
        return new ScrubRecords(FILESYSTEM, directory);
    }

    private Path file() {
        return directory.resolve("scrub.status." + FILESYSTEM);
    }

    private static DeviceScrub scrub(long device, ScrubState state) {
        return new DeviceScrub(device, state, 1000, 2000, 60, COUNTS);
    }
}
