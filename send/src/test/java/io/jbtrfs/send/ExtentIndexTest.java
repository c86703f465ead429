package io.jbtrfs.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Compression;
import io.jbtrfs.model.FileExtent;
import org.junit.jupiter.api.Test;

class ExtentIndexTest {
    private static final long MIB = 1 << 20;

    private static FileExtent.Regular extent(long address, long start, long offset, long length) {
        return new FileExtent.Regular(
                start, start + length, 1, Compression.NONE, address, 128 * MIB, 128 * MIB, offset);
    }

    @Test
    void findsEachBlockOfALargeExtent() {
        ExtentIndex index = new ExtentIndex();
        index.add(300, extent(1L << 30, 8192, MIB - 4096, 2 * MIB), 8192, 8192 + 2 * MIB);

        assertThat(index.usesNear(1L << 30, 0)).containsExactly(new ExtentIndex.Use(300, 8192, MIB - 4096, 4096));
        assertThat(index.usesNear(1L << 30, MIB + 4096))
                .containsExactly(new ExtentIndex.Use(300, 12_288, MIB, (int) MIB));
        assertThat(index.usesNear(1L << 30, 3 * MIB)).isEmpty();
    }

    @Test
    void keepsTheFirstUseOfEachExtentAsItGrows() {
        ExtentIndex index = new ExtentIndex();
        for (long inode : new long[] {300, 301}) {
            for (long i = 1; i <= 20_000; i++) {
                index.add(inode, extent(i * 4096, i * 8192, 0, 4096), i * 8192, i * 8192 + 4096);
            }
        }
        for (long i = 1; i <= 20_000; i++) {
            assertThat(index.usesNear(i * 4096, 0)).containsExactly(new ExtentIndex.Use(300, i * 8192, 0, 4096));
        }
    }
}
