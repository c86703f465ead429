package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.AddressRange;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.TreeMismatchException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Changes the contents of regular files. It never leaves an inline extent beside others, and a file never grows over
 * bytes that are not zero.
 */
public final class FileData {
    private static final long VERITY = 1L << 32;
    private static final int COPY_SIZE = 256 * 1024;

    private final Transaction transaction;
    private final Inodes inodes;
    private final ExtentMap extents;
    private final ExtentWriter writer;
    private final int sectorSize;
    private @Nullable ByteBuffer copyBuffer;

    FileData(Transaction transaction, Inodes inodes, ExtentMap extents, ExtentWriter writer) {
        this.transaction = transaction;
        this.inodes = inodes;
        this.extents = extents;
        this.writer = writer;
        this.sectorSize = transaction.filesystem().sectorSize();
    }

    /** The end of the data may wait for the next write. */
    public void write(CachedInode file, long offset, ByteBuffer data) throws IOException {
        if (!data.hasRemaining()) {
            return;
        }
        if (!writer.continues(file, offset)) {
            beginChange(file);
            reach(file, roundDown(offset));
            writer.start(file, offset);
        }
        writer.append(data);
    }

    /** It takes what the kernel's encoded write takes. */
    public boolean writeEncoded(CachedInode file, long offset, EncodedRange range, ByteBuffer data) throws IOException {
        writer.finish(true);
        int stored = data.remaining();
        long end = offset + range.length();
        if (stored == 0
                || stored >= range.decodedSize()
                || range.decodedSize() > Encoding.MAX_EXTENT_SIZE
                || range.length() <= 0
                || range.offset() < 0
                || range.offset() > range.decodedSize() - range.length()
                || !range.encoding().fits(sectorSize)
                || !file.canBeCompressed()
                || !isAligned(offset | range.offset())
                || (!isAligned(end) && end < file.size())) {
            return false;
        }
        beginChange(file);
        Compression compression = range.encoding().compression();
        transaction.enable(compression);
        boolean wholeFile = offset == 0 && range.length() == range.decodedSize() && end >= file.size();
        if (wholeFile && range.length() <= sectorSize && stored <= ExtentWriter.MOST_INLINE) {
            extents.putInline(file, compression, range.length(), data);
        } else {
            reach(file, offset);
            AddressRange run = transaction.writeWhole(data);
            if (run == null) {
                return false;
            }
            extents.putNew(
                    file,
                    offset,
                    roundUp(range.length()),
                    run,
                    compression,
                    roundUp(range.decodedSize()),
                    range.offset());
        }
        file.setSize(Math.max(file.size(), end));
        file.mayHaveStaleTail = true;
        return true;
    }

    /** Length 0 is to the end of the source, which is a file of {@code from}. */
    public void cloneRange(
            CachedInode file, long offset, long length, FileData from, CachedInode source, long sourceOffset)
            throws IOException {
        writer.finish(true);
        long count = length == 0 ? source.size() - sourceOffset : length;
        if (count < 0 || count > source.size() - sourceOffset) {
            throw new TreeMismatchException(
                    "the clone source has " + source.size() + " bytes, and needs " + (sourceOffset + length));
        }
        if (offset + count < 0) {
            throw new IllegalChangeException("the clone would end beyond the largest possible file");
        }
        if (from.equals(this) && source.number == file.number && Math.abs(offset - sourceOffset) < count) {
            throw new TreeMismatchException("the range overlaps its source");
        }
        beginChange(file);
        boolean endsBoth = sourceOffset + count == source.size() && offset + count >= file.size();
        boolean shareable = isAligned(offset | sourceOffset) && file.isSummed() == source.isSummed();
        long shared = !shareable ? 0 : endsBoth ? count : roundDown(count);
        for (long done = 0, piece; done < count; done += piece) {
            if (done < shared) {
                // This may rewrite the source, so it comes before the look at that.
                writer.finish(true);
                reach(file, roundDown(offset + done));
            }
            FileExtent extent = from.extents.at(source, sourceOffset + done);
            piece = Math.min(extent.end() - (sourceOffset + done), count - done);
            if (extent instanceof FileExtent.Hole) {
                punchHole(file, offset + done, piece);
                extend(file, offset + done + piece);
            } else if (extent instanceof FileExtent.Regular regular && done < shared && isAligned(done)) {
                piece = Math.min(piece, shared - done);
                extents.putShared(file, offset + done, roundUp(piece), regular, regular.offsetOf(sourceOffset + done));
                file.setSize(Math.max(file.size(), offset + done + piece));
                file.mayHaveStaleTail = true;
            } else {
                piece = Math.min(piece, COPY_SIZE);
                ByteBuffer buffer = copyBuffer().limit((int) piece);
                from.extents.read(source, sourceOffset + done, buffer, Long.MAX_VALUE);
                write(file, offset + done, buffer.flip());
            }
            transaction.relieve();
        }
    }

    public void punchHole(CachedInode file, long offset, long length) throws IOException {
        beginChange(file);
        long end = Math.min(offset + length, file.size());
        if (offset >= end) {
            return;
        }
        long first = roundUp(offset);
        long last = end == file.size() ? roundUp(end) : roundDown(end);
        if (!ExtentMap.isBelow(first, last)) {
            zero(file, offset, end);
            return;
        }
        zero(file, offset, first);
        extents.putHole(file, first, last);
        if (ExtentMap.isBelow(last, end)) {
            zero(file, last, end);
        }
    }

    /** Grows the file to a size, unless it is larger. */
    public void extend(CachedInode file, long size) throws IOException {
        beginChange(file);
        if (size > file.size()) {
            grow(file, size);
        }
    }

    public void truncate(CachedInode file, long size) throws IOException {
        writer.finish(true);
        if (size > file.size()) {
            extend(file, size);
        } else if (size < file.size()) {
            beginChange(file);
            extents.removeFrom(file, roundUp(size));
            file.setSize(size);
            file.mayHaveStaleTail = true;
            if (extents.isInline(file) && size < sectorSize) {
                rewriteSector(file, 0, true);
            } else {
                zeroTail(file);
            }
        }
    }

    private void beginChange(CachedInode file) throws IOException {
        writer.finish(true);
        if (file.hasFlag(VERITY)) {
            throw new IllegalChangeException("it is sealed by fs-verity");
        }
        inodes.modified(file);
    }

    /** Makes the file ready for an extent that starts at a sector. */
    private void reach(CachedInode file, long start) throws IOException {
        if (start > file.size()) {
            grow(file, start);
        } else if (start > 0 && extents.isInline(file)) {
            rewriteSector(file, 0, false);
        }
    }

    private void grow(CachedInode file, long size) throws IOException {
        if (file.size() == 0) {
            extents.removeFrom(file, 0);
        } else if (extents.isInline(file)) {
            rewriteSector(file, 0, false);
        }
        zeroTail(file);
        extents.putHole(file, roundUp(file.size()), roundUp(size));
        file.setSize(size);
    }

    private void zeroTail(CachedInode file) throws IOException {
        long size = file.size();
        if (file.mayHaveStaleTail && !isAligned(size) && !isZero(file, size, (int) (roundUp(size) - size))) {
            rewriteSector(file, roundDown(size), false);
        }
        file.mayHaveStaleTail = false;
    }

    /** For less than two sectors. What is zero already stays as it is, which keeps holes and sharing. */
    private void zero(CachedInode file, long start, long end) throws IOException {
        int length = (int) (end - start);
        if (length > 0 && !isZero(file, start, length)) {
            write(file, start, ByteBuffer.allocate(length));
            writer.finish(true);
        }
    }

    private boolean isZero(CachedInode file, long offset, int length) throws IOException {
        byte[] bytes = new byte[length];
        extents.read(file, offset, ByteBuffer.wrap(bytes), Long.MAX_VALUE);
        return Arrays.equals(bytes, new byte[length]);
    }

    /** Stores a sector anew, with zeros past the end of the file. */
    private void rewriteSector(CachedInode file, long start, boolean mayInline) throws IOException {
        ByteBuffer sector = ByteBuffer.allocate((int) Math.min(sectorSize, file.size() - start));
        extents.read(file, start, sector, file.size());
        writer.start(file, start);
        writer.append(sector.flip());
        writer.finish(mayInline);
    }

    private ByteBuffer copyBuffer() {
        if (copyBuffer == null) {
            copyBuffer = ByteBuffer.allocateDirect(COPY_SIZE);
        }
        return copyBuffer.clear();
    }

    private boolean isAligned(long offset) {
        return (offset & (sectorSize - 1)) == 0;
    }

    private long roundDown(long offset) {
        return offset & -sectorSize;
    }

    private long roundUp(long offset) {
        return roundDown(offset + sectorSize - 1);
    }
}
