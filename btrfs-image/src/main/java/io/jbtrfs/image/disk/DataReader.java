package io.jbtrfs.image.disk;

import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.FileExtent;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads file data, checks every sector, and turns to a mirror for those that are bad. For one thread. */
public final class DataReader implements AutoCloseable {
    private static final int PIECE = 256 * 1024;

    private final Filesystem filesystem;
    private final int sectorSize;
    private final SectorSums sums;
    private final ExtentCodec codec = new ExtentCodec();
    private @Nullable ByteBuffer scratch;

    /** The checksums come from the forest. */
    public DataReader(Filesystem filesystem, Forest forest) {
        this.filesystem = filesystem;
        this.sectorSize = filesystem.sectorSize();
        this.sums = new SectorSums(filesystem, forest, PIECE / sectorSize);
    }

    /** The decoded bytes of an inline extent, lent until the next call. */
    public ByteBuffer decode(FileExtent.Inline extent) throws DamagedException {
        return extent.compression() == Compression.NONE
                ? extent.stored().asBuffer()
                : codec.decode(
                        Encoding.of(extent.compression(), sectorSize),
                        extent.stored().asBuffer(),
                        extent.decodedSize());
    }

    /** Fills the buffer with the file's bytes from an offset within the extent. */
    public void readDecoded(
            ChunkMap chunks, FileExtent.Regular extent, long fileOffset, ByteBuffer into, boolean summed)
            throws IOException {
        long offset = extent.offsetOf(fileOffset);
        if (offset < 0 || into.remaining() > extent.decodedSize() - offset) {
            throw new DamagedException("the range at " + fileOffset + " lies outside its extent");
        }
        if (!extent.isCompressed()) {
            read(chunks, extent.address() + offset, into, summed);
            return;
        }
        ByteBuffer stored = scratch().limit((int) extent.storedSize());
        if (extent.address() % sectorSize != 0 || stored.limit() % sectorSize != 0) {
            throw new DamagedException("the extent at " + extent.address() + " is not made of whole sectors");
        }
        read(chunks, extent.address(), stored, summed);
        ByteBuffer decoded =
                codec.decode(Encoding.of(extent.compression(), sectorSize), stored.flip(), (int) extent.decodedSize());
        into.put(decoded.slice((int) offset, into.remaining()));
    }

    /** Fills the buffer from a logical address. */
    public void read(ChunkMap chunks, long address, ByteBuffer into, boolean summed) throws IOException {
        for (long next = address; into.hasRemaining(); ) {
            int skip = Math.floorMod(next, sectorSize);
            int length = Math.min(into.remaining(), PIECE - skip);
            if (skip == 0 && length >= sectorSize) {
                length -= length % sectorSize;
                readSectors(chunks.containing(next), next, into.slice(into.position(), length), summed);
                into.position(into.position() + length);
            } else {
                length = Math.min(length, sectorSize - skip);
                ByteBuffer sector = scratch().limit(sectorSize);
                readSectors(chunks.containing(next), next - skip, sector, summed);
                into.put(sector.slice(skip, length));
            }
            next += length;
        }
    }

    private void readSectors(Chunk chunk, long address, ByteBuffer into, boolean summed) throws IOException {
        int sectors = into.limit() / sectorSize;
        if (summed) {
            sums.require(address, sectors);
        }
        int good = 0;
        try {
            filesystem.readCopy(chunk, 0, address, into, summed);
            while (good < sectors && (!summed || sums.matches(into, good))) {
                good++;
            }
        } catch (IOException _) {
            // Each sector is tried again below, and the failure is reported if no mirror helps.
        }
        for (int sector = good; sector < sectors; sector++) {
            readFromAnyCopy(chunk, address, into, sector, summed);
        }
    }

    private void readFromAnyCopy(Chunk chunk, long address, ByteBuffer into, int sector, boolean summed)
            throws DamagedException {
        long own = address + (long) sector * sectorSize;
        CopyFaults faults = new CopyFaults();
        for (int copy = 0; copy < chunk.copies(); copy++) {
            try {
                filesystem.readCopy(chunk, copy, own, into.slice(sector * sectorSize, sectorSize), summed);
                if (!summed || sums.matches(into, sector)) {
                    return;
                }
                faults.add("its checksum is wrong");
            } catch (IOException e) {
                faults.add(e);
            }
        }
        throw faults.asFailure("the sector at " + own + " has no good copy");
    }

    private ByteBuffer scratch() {
        if (scratch == null) {
            scratch = ByteBuffer.allocateDirect(Encoding.MAX_EXTENT_SIZE);
        }
        return scratch.clear();
    }

    @Override
    public void close() {
        codec.close();
    }
}
