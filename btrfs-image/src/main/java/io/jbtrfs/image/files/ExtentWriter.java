package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.AddressRange;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.InodeFlags;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns a run of consecutive writes to one file into extents that are as long as possible. A sector that the run covers
 * only in part is filled up with what the file had.
 */
final class ExtentWriter implements AutoCloseable {
    /** The kernel's default for max_inline. */
    static final int MOST_INLINE = 2048;

    private static final long LONGEST_EXTENT = 128L << 20;

    private final Transaction transaction;
    private final ExtentMap extents;
    private final boolean compress;
    private final int sectorSize;
    private final ExtentCodec codec = new ExtentCodec();

    /** Bytes from {@link #position} on that wait for the rest of their sector, or of their unit of compression. */
    private final ByteBuffer stage;

    private @Nullable CachedInode file;
    private long position;
    private boolean compressing;

    /** Plain data just before {@link #position} that has been written, and has no items yet. */
    private @Nullable AddressRange growing;

    private long growingStart;

    ExtentWriter(Transaction transaction, ExtentMap extents, boolean compress) {
        this.transaction = transaction;
        this.extents = extents;
        this.compress = compress;
        this.sectorSize = transaction.filesystem().sectorSize();
        this.stage = ByteBuffer.allocateDirect(compress ? Encoding.MAX_EXTENT_SIZE : sectorSize);
    }

    boolean continues(CachedInode inode, long offset) {
        return file != null && file.number == inode.number && offset == position + stage.position();
    }

    /** The run before must be finished, and the file must reach the offset's sector, and not be inline unless that is the first. */
    void start(CachedInode inode, long offset) throws IOException {
        file = inode;
        position = offset & -sectorSize;
        compressing = compress && inode.canBeCompressed() && !inode.hasFlag(InodeFlags.NOCOMPRESS);
        extents.read(inode, position, stage.clear().limit((int) (offset - position)), inode.size());
        stage.limit(compressing ? stage.capacity() : sectorSize);
    }

    void append(ByteBuffer data) throws IOException {
        CachedInode inode = Objects.requireNonNull(file);
        while (data.hasRemaining()) {
            boolean direct = !compressing && stage.position() == 0 && data.remaining() >= sectorSize;
            int length = direct ? data.remaining() & -sectorSize : Math.min(data.remaining(), stage.remaining());
            ByteBuffer piece = data.slice(data.position(), length);
            data.position(data.position() + length);
            if (direct) {
                store(inode, piece);
            } else if (!stage.put(piece).hasRemaining()) {
                store(inode, stage.slice(0, stage.position()));
                stage.position(0);
            }
        }
    }

    void finish(boolean mayInline) throws IOException {
        CachedInode inode = file;
        if (inode == null) {
            return;
        }
        file = null;
        if (stage.position() > 0) {
            long end = position + stage.position();
            int kept = Math.clamp(inode.size() - end, 0, -stage.position() & (sectorSize - 1));
            extents.read(inode, end, stage.limit(stage.position() + kept), inode.size());
            stage.flip();
            if (!mayInline || position != 0 || stage.remaining() < inode.size() || !storeInline(inode, stage)) {
                store(inode, stage);
            }
        }
        recordGrowing(inode);
    }

    private boolean storeInline(CachedInode inode, ByteBuffer data) throws IOException {
        int size = data.remaining();
        ByteBuffer frame =
                compressing && size <= sectorSize ? codec.compressZstd(data, 1).orElse(null) : null;
        if ((frame != null ? frame.remaining() : size) > MOST_INLINE) {
            return false;
        }
        if (frame != null) {
            transaction.enable(Compression.ZSTD);
        }
        extents.putInline(
                inode, frame != null ? Compression.ZSTD : Compression.NONE, size, frame != null ? frame : data);
        inode.setSize(size);
        return true;
    }

    /** Only the last data of a file may end within a sector. */
    private void store(CachedInode inode, ByteBuffer data) throws IOException {
        inode.setSize(Math.max(inode.size(), position + data.remaining()));
        ByteBuffer frame = compressing ? codec.compressZstd(data, sectorSize).orElse(null) : null;
        AddressRange whole = frame == null ? null : transaction.writeWhole(frame);
        if (whole != null) {
            recordGrowing(inode);
            long length = (data.remaining() + sectorSize - 1L) & -sectorSize;
            transaction.enable(Compression.ZSTD);
            extents.putNew(inode, position, length, whole, Compression.ZSTD, length, 0);
            position += length;
            return;
        }
        while (data.hasRemaining()) {
            AddressRange run = transaction.writeData(data, inode.isSummed());
            AddressRange before = growing;
            if (before != null && before.length() + run.length() <= LONGEST_EXTENT && transaction.adjoin(before, run)) {
                growing = new AddressRange(before.address(), before.length() + run.length());
            } else {
                recordGrowing(inode);
                growing = run;
                growingStart = position;
            }
            position += run.length();
        }
    }

    private void recordGrowing(CachedInode inode) throws IOException {
        AddressRange run = growing;
        growing = null;
        if (run != null) {
            extents.putNew(inode, growingStart, run.length(), run, Compression.NONE, run.length(), 0);
        }
    }

    @Override
    public void close() {
        codec.close();
    }
}
