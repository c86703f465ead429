package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.SectorSums;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Checks every copy of an image's file data against its checksums. */
final class DataScrub {
    private static final int PIECE = 1 << 20;

    /** A range of one extent that has no good copy. */
    record Lost(long extent, long address, long length) {}

    private final Filesystem filesystem;
    private final ScrubbedDevices devices;
    private final SectorSums sums;
    private final int sectorSize;
    private final List<ByteBuffer> buffers = new ArrayList<>();
    private final List<Lost> lost = new ArrayList<>();

    DataScrub(Filesystem filesystem, ScrubbedDevices devices) {
        this.filesystem = filesystem;
        this.devices = devices;
        this.sectorSize = filesystem.sectorSize();
        this.sums = new SectorSums(filesystem, filesystem, PIECE / sectorSize);
    }

    List<Lost> lost() {
        return lost;
    }

    /** Checks the first piece of a range of an extent, and gives its length. */
    int check(Chunk chunk, long extent, long address, long remaining) throws IOException {
        int length = (int)
                Math.min(Math.min(remaining, PIECE), chunk.locate(address, 0).length());
        int sectors = length / sectorSize;
        try {
            sums.load(address, sectors);
        } catch (DamagedException _) {
            // The block of checksums is reported in its own turn, and these sectors count as having none.
        }
        BitSet unreadCopies = new BitSet();
        for (int copy = 0; copy < chunk.copies(); copy++) {
            devices.count(chunk, copy, address, ScrubCounter.DATA_EXTENTS_SCRUBBED, address == extent ? 1 : 0);
            devices.count(chunk, copy, address, ScrubCounter.DATA_BYTES_SCRUBBED, length);
            devices.count(chunk, copy, address, ScrubCounter.NO_CSUM, sectors - sums.count());
            unreadCopies.set(
                    copy, !read(chunk, copy, address, bufferOf(copy).clear().limit(length)));
            bufferOf(copy).clear();
        }
        for (int sector = 0; sector < sectors; sector++) {
            checkSector(chunk, extent, address + (long) sector * sectorSize, sector, unreadCopies);
        }
        return length;
    }

    private void checkSector(Chunk chunk, long extent, long address, int sector, BitSet unreadCopies)
            throws IOException {
        Map<Integer, ScrubCounter> bad = new TreeMap<>();
        int good = -1;
        for (int copy = 0; copy < chunk.copies(); copy++) {
            if (unreadCopies.get(copy) && !read(chunk, copy, address, sectorOf(copy, sector))) {
                bad.put(copy, ScrubCounter.READ_ERRORS);
            } else if (sums.has(sector) && !sums.matches(bufferOf(copy), sector)) {
                bad.put(copy, ScrubCounter.CSUM_ERRORS);
            } else {
                good = copy;
            }
        }
        if (!bad.isEmpty()) {
            devices.repair(chunk, address, bad, good < 0 ? null : sectorOf(good, sector));
        }
        if (good < 0) {
            boolean continues = !lost.isEmpty()
                    && lost.getLast().extent == extent
                    && lost.getLast().address + lost.getLast().length == address;
            long start = continues ? lost.removeLast().address : address;
            lost.add(new Lost(extent, start, address + sectorSize - start));
        }
    }

    private boolean read(Chunk chunk, int copy, long address, ByteBuffer into) {
        try {
            filesystem.readCopy(chunk, copy, address, into, true);
            return true;
        } catch (IOException _) {
            return false;
        }
    }

    private ByteBuffer sectorOf(int copy, int sector) {
        return bufferOf(copy).slice(sector * sectorSize, sectorSize);
    }

    private ByteBuffer bufferOf(int copy) {
        if (copy == buffers.size()) {
            buffers.add(ByteBuffer.allocateDirect(PIECE));
        }
        return buffers.get(copy);
    }
}
