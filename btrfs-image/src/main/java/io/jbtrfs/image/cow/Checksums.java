package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Checksummer;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Keeps the checksum tree. The sums of consecutive sectors are gathered into one item. */
final class Checksums {
    private final Transaction transaction;
    private final Checksummer checksummer;
    private final int sectorSize;
    private final int sumSize;
    private final byte[] gathered;
    private long gatheredFrom;
    private int count;

    Checksums(Transaction transaction, Filesystem filesystem) {
        this.transaction = transaction;
        this.checksummer = filesystem.checksumType().newChecksummer();
        this.sectorSize = filesystem.sectorSize();
        this.sumSize = filesystem.checksumType().size();
        int mostPerItem = (filesystem.nodeSize() - TreeBlock.HEADER - 2 * TreeBlock.ITEM_SIZE) / sumSize - 1;
        this.gathered = new byte[mostPerItem * sumSize];
    }

    /** The buffer holds whole sectors, and is not consumed. */
    void add(long address, ByteBuffer data) throws IOException {
        for (int done = 0; done < data.remaining(); done += sectorSize) {
            if (count * sumSize == gathered.length || address + done != gatheredFrom + (long) count * sectorSize) {
                flush();
                gatheredFrom = address + done;
            }
            checksummer.sum(data, data.position() + done, sectorSize, gathered, count++ * sumSize);
        }
    }

    void flush() throws IOException {
        if (count > 0) {
            byte[] sums = Arrays.copyOf(gathered, count * sumSize);
            count = 0;
            transaction
                    .tree(TreeId.CHECKSUM)
                    .insert(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, gatheredFrom, sums);
        }
    }

    void remove(long start, long end) throws IOException {
        flush();
        Tree tree = transaction.tree(TreeId.CHECKSUM);
        while (true) {
            TreeCursor item = tree.cursor();
            if (!item.seekFloor(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, end - 1)
                    || !item.isAt(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM)
                    || item.offset() + (long) (item.size() / sumSize) * sectorSize <= start) {
                return;
            }
            long first = item.offset();
            byte[] head = part(item, 0, Math.max(0, start - first));
            byte[] tail = part(item, end - first, Long.MAX_VALUE);
            if (head.length > 0) {
                tree.put(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, first, head);
            } else {
                tree.remove(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, first);
            }
            if (tail.length > 0) {
                tree.insert(TreeId.CHECKSUM_ITEMS, DiskType.EXTENT_CHECKSUM, end, tail);
            }
        }
    }

    /** The sums of a range of the bytes that an item covers. */
    private byte[] part(TreeCursor item, long from, long to) {
        return Arrays.copyOfRange(
                item.buffer(),
                item.start() + (int) Math.min(item.size(), from / sectorSize * sumSize),
                item.start() + (int) Math.min(item.size(), to / sectorSize * sumSize));
    }
}
