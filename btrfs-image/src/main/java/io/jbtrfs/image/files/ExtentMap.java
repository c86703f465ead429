package io.jbtrfs.image.files;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put64;

import io.jbtrfs.image.cow.AddressRange;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.DataReader;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The file extent items of one tree, with their references and the inodes' byte counts. Ranges are whole sectors. Their
 * ends are unsigned, since the last sector of the largest file ends at 2^63.
 */
final class ExtentMap implements AutoCloseable {
    private static final int GENERATION = 0;
    private static final int DECODED_SIZE = 8;
    private static final int COMPRESSION = 16;
    private static final int KIND = 20;
    private static final int INLINE_DATA = 21;
    private static final int ADDRESS = 21;
    private static final int STORED_SIZE = 29;
    private static final int OFFSET = 37;
    private static final int LENGTH = 45;
    private static final byte INLINE = 0;
    private static final byte REGULAR = 1;
    private static final long EVERYTHING = -1;
    private static final byte[] ZEROS = new byte[4096];

    private final Transaction transaction;
    private final Tree tree;
    private final int sectorSize;
    private final boolean explicitHoles;
    private @Nullable DataReader reader;

    ExtentMap(Transaction transaction, Tree tree) {
        this.transaction = transaction;
        this.tree = tree;
        this.sectorSize = transaction.filesystem().sectorSize();
        this.explicitHoles = !transaction.filesystem().superblock().has(Feature.NO_HOLES);
    }

    int largestInline() {
        return transaction.largestItem() - INLINE_DATA;
    }

    /** What holds a byte of the file. A gap shows as a hole. */
    FileExtent at(CachedInode inode, long offset) throws IOException {
        TreeCursor item = tree.cursor();
        if (item.seekFloor(inode.number, ItemType.EXTENT_DATA, offset)
                && item.isAt(inode.number, ItemType.EXTENT_DATA)) {
            FileExtent extent = FileExtent.read(item);
            if (extent.end() > offset) {
                return extent;
            }
        }
        boolean more = item.next() && item.isAt(inode.number, ItemType.EXTENT_DATA) && item.offset() > offset;
        return new FileExtent.Hole(offset, more ? item.offset() : Long.MAX_VALUE);
    }

    /** Fills the buffer with what is stored below {@code end}, whatever the file's size, and with zeros from there. */
    void read(CachedInode inode, long offset, ByteBuffer into, long end) throws IOException {
        for (long next = offset; into.hasRemaining(); ) {
            FileExtent extent = next < end ? at(inode, next) : null;
            int length = (int)
                    Math.min(into.remaining(), extent == null ? Long.MAX_VALUE : Math.min(extent.end(), end) - next);
            ByteBuffer piece = into.slice(into.position(), length);
            if (extent instanceof FileExtent.Regular regular) {
                reader().readDecoded(transaction.prepareToRead(), regular, next, piece, inode.isSummed());
            } else if (extent instanceof FileExtent.Inline inline) {
                piece.put(reader().decode(inline).slice((int) next, length));
            }
            while (piece.hasRemaining()) {
                piece.put(ZEROS, 0, Math.min(ZEROS.length, piece.remaining()));
            }
            into.position(into.position() + length);
            next += length;
        }
    }

    boolean isInline(CachedInode inode) throws IOException {
        if (inode.mayBeInline) {
            byte[] first = tree.get(inode.number, ItemType.EXTENT_DATA, 0);
            inode.mayBeInline = first != null && first.length > KIND && first[KIND] == INLINE;
        }
        return inode.mayBeInline;
    }

    /** Replaces all that the file has. */
    void putInline(CachedInode inode, Compression compression, int decodedSize, ByteBuffer stored) throws IOException {
        removeFrom(inode, 0);
        byte[] item = new byte[INLINE_DATA + stored.remaining()];
        put64(item, GENERATION, transaction.generation());
        put64(item, DECODED_SIZE, decodedSize);
        item[COMPRESSION] = (byte) compression.code();
        stored.get(item, INLINE_DATA, stored.remaining());
        tree.insert(inode.number, ItemType.EXTENT_DATA, 0, item);
        inode.addDataBytes(decodedSize);
        inode.extentsEnd = sectorSize;
        inode.mayBeInline = true;
        inode.dirty = true;
    }

    /** Maps part of data that has just been written, from {@code offset} in its decoded form. */
    void putNew(
            CachedInode inode,
            long start,
            long length,
            AddressRange stored,
            Compression compression,
            long decodedSize,
            long offset)
            throws IOException {
        FileExtent.Regular extent = new FileExtent.Regular(
                start,
                start,
                transaction.generation(),
                compression,
                stored.address(),
                stored.length(),
                decodedSize,
                offset);
        transaction.references().addDataExtent(stored, BackRef.dataOf(tree.id(), inode.number, start - offset));
        put(inode, start, length, encode(extent, offset, length));
    }

    /** Maps part of another file's extent, from {@code offset} in its decoded form. */
    void putShared(CachedInode inode, long start, long length, FileExtent.Regular source, long offset)
            throws IOException {
        transaction.references().change(source.address(), BackRef.dataOf(tree.id(), inode.number, start - offset), 1);
        put(inode, start, length, encode(source, offset, length));
    }

    void putHole(CachedInode inode, long start, long end) throws IOException {
        if (start == end) {
            return;
        }
        remove(inode, start, end);
        if (explicitHoles) {
            byte[] item = new byte[DataPointer.ITEM_SIZE];
            put64(item, GENERATION, transaction.generation());
            put64(item, DECODED_SIZE, end - start);
            item[KIND] = REGULAR;
            put64(item, LENGTH, end - start);
            insert(inode, start, end, item);
        }
    }

    void removeFrom(CachedInode inode, long start) throws IOException {
        remove(inode, start, EVERYTHING);
        inode.extentsEnd = isBelow(start, inode.extentsEnd) ? start : inode.extentsEnd;
    }

    private static byte[] encode(FileExtent.Regular extent, long offset, long length) {
        byte[] item = new byte[DataPointer.ITEM_SIZE];
        put64(item, GENERATION, extent.generation());
        put64(item, DECODED_SIZE, extent.decodedSize());
        item[COMPRESSION] = (byte) extent.compression().code();
        item[KIND] = REGULAR;
        put64(item, ADDRESS, extent.address());
        put64(item, STORED_SIZE, extent.storedSize());
        put64(item, OFFSET, offset);
        put64(item, LENGTH, length);
        return item;
    }

    private void put(CachedInode inode, long start, long length, byte[] item) throws IOException {
        remove(inode, start, start + length);
        insert(inode, start, start + length, item);
        inode.addDataBytes(length);
    }

    private void insert(CachedInode inode, long start, long end, byte[] item) throws IOException {
        tree.insert(inode.number, ItemType.EXTENT_DATA, start, item);
        inode.extentsEnd = isBelow(inode.extentsEnd, end) ? end : inode.extentsEnd;
        inode.dirty = true;
    }

    private void remove(CachedInode inode, long start, long end) throws IOException {
        while (isBelow(start, inode.extentsEnd)) {
            TreeCursor found = tree.cursor();
            if (!found.seekFloor(inode.number, ItemType.EXTENT_DATA, end - 1)
                    || !found.isAt(inode.number, ItemType.EXTENT_DATA)) {
                return;
            }
            if (FileExtent.read(found) instanceof FileExtent.Inline inline) {
                if (inline.decodedSize() > sectorSize) {
                    throw transaction.filesystem().damaged("inode " + inode.number + " has too large an inline extent");
                }
                if (start == 0) {
                    tree.remove(inode.number, ItemType.EXTENT_DATA, 0);
                    inode.addDataBytes(-inline.decodedSize());
                    inode.dirty = true;
                }
                return;
            }
            byte[] item = found.body();
            if (!isBelow(start, found.offset() + i64(item, LENGTH))) {
                return;
            }
            cut(inode, found.offset(), item, start, end);
            transaction.relieve();
        }
    }

    /** Takes a range out of an item that it overlaps. The pieces that stay share one back reference. */
    private void cut(CachedInode inode, long first, byte[] item, long start, long end) throws IOException {
        long address = i64(item, ADDRESS);
        long offset = i64(item, OFFSET);
        long length = i64(item, LENGTH);
        long head = isBelow(first, start) ? start - first : 0;
        long tail = isBelow(end, first + length) ? first + length - end : 0;
        if (head != 0) {
            put64(item, LENGTH, head);
            tree.put(inode.number, ItemType.EXTENT_DATA, first, item);
        } else {
            tree.remove(inode.number, ItemType.EXTENT_DATA, first);
        }
        if (tail != 0) {
            put64(item, OFFSET, address == 0 ? 0 : offset + (end - first));
            put64(item, LENGTH, tail);
            tree.insert(inode.number, ItemType.EXTENT_DATA, end, item);
        }
        if (address != 0) {
            inode.addDataBytes(head + tail - length);
            inode.dirty = true;
            if ((head == 0) == (tail == 0)) {
                BackRef reference = BackRef.dataOf(tree.id(), inode.number, first - offset);
                transaction.references().change(address, reference, head == 0 ? -1 : 1);
            }
        }
    }

    static boolean isBelow(long one, long other) {
        return Long.compareUnsigned(one, other) < 0;
    }

    private DataReader reader() {
        if (reader == null) {
            reader = new DataReader(transaction.filesystem(), transaction);
        }
        return reader;
    }

    @Override
    public void close() {
        if (reader != null) {
            reader.close();
        }
    }
}
