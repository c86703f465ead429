package io.jbtrfs.archive.store.s3;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PartSizesTest {
    private static final int MIB = 1 << 20;

    @Test
    void suitThePlannedSize() {
        assertThat(PartSizes.forPlanned(0).of(1)).isEqualTo(8 * MIB);
        assertThat(PartSizes.forPlanned(4L << 30).of(9000)).isEqualTo(8 * MIB);
        assertThat(PartSizes.forPlanned(4_000_000_000_000L).of(1)).isEqualTo(429 * MIB);
        for (long planned : new long[] {75L << 30, 4_000_000_000_000L, 4L << 40, 5L << 40}) {
            assertThat(capacity(PartSizes.forPlanned(planned), 9000)).isGreaterThan(planned + planned / 200);
        }
    }

    @Test
    void growWhenThePlanWasTooLow() {
        assertThat(capacity(PartSizes.forPlanned(0), PartSizes.MAX_PARTS)).isGreaterThan(500L << 30);
        assertThat(PartSizes.forPlanned(Long.MAX_VALUE / 2).of(PartSizes.MAX_PARTS))
                .isEqualTo(1024 * MIB);
    }

    private static long capacity(PartSizes sizes, int parts) {
        return IntStream.rangeClosed(1, parts).mapToLong(sizes::of).sum();
    }
}
