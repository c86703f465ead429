package io.jbtrfs.maintenance.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SmallestSizeTest {
    private static final long MIB = 1 << 20;

    @Test
    void aPackedDeviceEndsWithItsLastChunk() {
        assertThat(SmallestSize.of(List.of(extent(1, 99), extent(100, 100)))).isEqualTo(200 * MIB);
    }

    @Test
    void aChunkThatFitsNoGapStays() {
        assertThat(SmallestSize.of(List.of(extent(1, 99), extent(199, 100)))).isEqualTo(299 * MIB);
    }

    @Test
    void aChunkThatMovesNeedsRoomForItsCopyAndASystemChunk() {
        assertThat(SmallestSize.of(List.of(extent(1, 99), extent(900, 100)))).isEqualTo((200 + 100 + 32) * MIB);
    }

    @Test
    void aChunkThatMovesOverASuperblockCountsTwice() {
        assertThat(SmallestSize.of(List.of(extent(1, 9), extent(900, 100)))).isEqualTo((110 + 100 + 100 + 32) * MIB);
    }

    private static DeviceExtent extent(long start, long length) {
        return new DeviceExtent(1, start * MIB, length * MIB, null);
    }
}
