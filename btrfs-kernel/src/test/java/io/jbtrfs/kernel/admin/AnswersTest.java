package io.jbtrfs.kernel.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each answer is written field after field, in the order of the kernel's structure. */
class AnswersTest {
    @Test
    void scrubCountsFollowTheFourArguments() {
        ScrubCounts counts =
                ScrubIoctls.countsIn(words(9, 9, 9, 9, 1, 2, 300, 400, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));

        assertThat(counts.bytes()).isEqualTo(700);
        assertThat(counts.errors()).isEqualTo(5 + 6 + 7 + 10);
        assertThat(counts.uncorrectable()).isEqualTo(12);
        assertThat(counts.get(ScrubCounter.CORRECTED_ERRORS)).isEqualTo(13);
        assertThat(counts.get(ScrubCounter.LAST_PHYSICAL)).isEqualTo(14);
    }

    @Test
    void countsAddUpButPositionsDoNot() {
        ScrubCounts first = new ScrubCounts(Map.of(ScrubCounter.READ_ERRORS, 1L, ScrubCounter.LAST_PHYSICAL, 50L));
        ScrubCounts both =
                first.plus(new ScrubCounts(Map.of(ScrubCounter.READ_ERRORS, 2L, ScrubCounter.LAST_PHYSICAL, 70L)));

        assertThat(both.errors()).isEqualTo(3);
        assertThat(both.get(ScrubCounter.LAST_PHYSICAL)).isEqualTo(70);
        assertThat(first.plus(ScrubCounts.NONE).get(ScrubCounter.LAST_PHYSICAL)).isEqualTo(50);
    }

    @ParameterizedTest
    @CsvSource({"/dev/sdb,/dev/sdb", "<missing disk>,devid:2", "'',devid:2"})
    void aDeviceWithoutAnAbsolutePathIsMissing(String path, String label) {
        ByteBuffer answer =
                words(2, 0, 0, 300, 1000).put(4096 - 1024, Bytes.of(path).toArray());
        DeviceInfo device = MountedFilesystem.deviceIn(answer, 2);

        assertThat(device.label()).isEqualTo(label);
        assertThat(device.allocated()).isEqualTo(300);
        assertThat(device.size()).isEqualTo(1000);
    }

    @Test
    void onlyTheSpacesThatWereFilledInCount() {
        assertThat(MountedFilesystem.spacesIn(words(128, 2, 1, 900, 800, 36, 90, 80, 2, 9, 8)))
                .containsExactly(new MountedFilesystem.SpaceUsage(1, 800), new MountedFilesystem.SpaceUsage(36, 80));
    }

    @Test
    void deviceErrorsAreFiveCounts() {
        DeviceErrors errors = DeviceErrors.parse(words(9, 1, 2, 3, 4, 5).array(), 8);

        assertThat(errors).isEqualTo(new DeviceErrors(1, 2, 3, 4, 5));
        assertThat(errors.total()).isEqualTo(15);
    }

    @Test
    void theUsersOfAnAddressComeInThrees() {
        assertThat(ExtentUsers.usersIn(words(0, 6, 257, 4096, 5, 258, 0, 300, 9, 9, 9)))
                .containsExactly(new ExtentUser(5, 257, 4096), new ExtentUser(300, 258, 0));
    }

    @Test
    void aReplacementInAnUnknownStateIsRefused() throws IOException {
        HostPath pool = HostPath.of("/pool");

        assertThat(ReplaceIoctls.statusIn(words(1, 0, 3, 500, 10, 20, 1, 2), pool))
                .isEqualTo(new ReplaceStatus(ReplaceStatus.State.CANCELED, 500, 10, 20, 1, 2));
        assertThatThrownBy(() -> ReplaceIoctls.statusIn(words(1, 0, 5), pool)).hasMessageContaining("unknown state 5");
    }

    private static ByteBuffer words(long... words) {
        ByteBuffer answer = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
        answer.asLongBuffer().put(words);
        return answer;
    }
}
