package io.jbtrfs.image.disk;

import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/** The stored checksums of a run of data sectors. For one thread. */
public final class SectorSums {
    private final Filesystem filesystem;
    private final Forest forest;
    private final int sectorSize;
    private final int sumSize;
    private final Checksummer checksummer;
    private final byte[] expected;
    private final byte[] found;
    private final BitSet present = new BitSet();

    /** The checksums come from the forest. */
    public SectorSums(Filesystem filesystem, Forest forest, int mostSectors) {
        this.filesystem = filesystem;
        this.forest = forest;
        this.sectorSize = filesystem.sectorSize();
        this.sumSize = filesystem.checksumType().size();
        this.checksummer = filesystem.checksumType().newChecksummer();
        this.expected = new byte[mostSectors * sumSize];
        this.found = new byte[sumSize];
    }

    /** Loads those that there are. Preallocated space and NODATASUM files have none. */
    public void load(long address, int sectors) throws IOException {
        present.clear();
        synchronized (filesystem) {
            TreeCursor sums = forest.cursor(TreeId.CHECKSUM);
            for (int done = 0; done < sectors; ) {
                long next = address + (long) done * sectorSize;
                if (!sums.seekFloor(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, next)
                        || !sums.isAt(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM)
                        || (next - sums.offset()) / sectorSize >= sums.size() / sumSize) {
                    done++;
                    continue;
                }
                int skip = (int) ((next - sums.offset()) / sectorSize);
                int count = Math.min(sectors - done, sums.size() / sumSize - skip);
                System.arraycopy(
                        sums.buffer(), sums.start() + skip * sumSize, expected, done * sumSize, count * sumSize);
                present.set(done, done + count);
                done += count;
            }
        }
    }

    /** Loads them for sectors that must all have one. */
    void require(long address, int sectors) throws IOException {
        load(address, sectors);
        int missing = present.nextClearBit(0);
        if (missing < sectors) {
            throw new DamagedException(
                    "the sector at " + (address + (long) missing * sectorSize) + " has lost its checksum");
        }
    }

    public int count() {
        return present.cardinality();
    }

    public boolean has(int sector) {
        return present.get(sector);
    }

    /** The buffer holds the run from index 0. */
    public boolean matches(ByteBuffer data, int sector) {
        checksummer.sum(data, sector * sectorSize, sectorSize, found, 0);
        return Arrays.equals(found, 0, sumSize, expected, sector * sumSize, (sector + 1) * sumSize);
    }
}
