package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.InodeRecord;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The inode items of one tree. Changes stay in memory for a while, since a stream makes several to each. */
final class Inodes {
    private static final int MOST_CACHED = 64;

    private final Transaction transaction;
    private final Tree tree;
    private final Timestamp now;
    private final boolean topKeepsTimes;
    private final Map<Long, CachedInode> cache = new LinkedHashMap<>();
    private long nextNumber;

    Inodes(Transaction transaction, Tree tree, Timestamp now, boolean topKeepsTimes) {
        this.transaction = transaction;
        this.tree = tree;
        this.now = now;
        this.topKeepsTimes = topKeepsTimes;
    }

    /** The same object for the same number, until the next {@link #flush}. */
    CachedInode get(long number) throws IOException {
        CachedInode inode = cache.get(number);
        if (inode == null) {
            byte[] item = tree.get(number, ItemType.INODE_ITEM, 0);
            if (item == null) {
                throw transaction
                        .filesystem()
                        .damaged("inode " + number + " of subvolume " + tree.id() + " is missing");
            }
            inode = new CachedInode(number, item);
            cache.put(number, inode);
        }
        return inode;
    }

    CachedInode create(FileType type, int permissions, DeviceNumber device) throws IOException {
        if (nextNumber == 0) {
            TreeCursor last = tree.cursor();
            long highest = last.seekFloor(ObjectId.LAST_INODE, 0, 0) ? last.objectId() : 0;
            nextNumber = Math.max(highest, ObjectId.TOP_DIRECTORY) + 1;
        }
        CachedInode inode = new CachedInode(
                nextNumber++, InodeRecord.blank(type, permissions, device, transaction.generation(), now));
        inode.nextIndex = Directories.FIRST_INDEX;
        inode.extentsEnd = 0;
        inode.mayBeInline = false;
        inode.mayHaveXattrs = false;
        inode.mayHaveStaleTail = false;
        tree.insert(inode.number, ItemType.INODE_ITEM, 0, inode.bytes());
        cache.put(inode.number, inode);
        return inode;
    }

    /** Its contents have changed. */
    void modified(CachedInode inode) {
        inode.dirty = true;
        if (!topKeepsTimes || inode.number != ObjectId.TOP_DIRECTORY) {
            inode.setModificationTime(now);
        }
    }

    /** Removes every item that it still has. Its extents must have been released. */
    void delete(CachedInode inode) throws IOException {
        cache.remove(inode.number);
        tree.removeObjects(inode.number, inode.number);
    }

    boolean isFull() {
        return cache.size() > MOST_CACHED;
    }

    void flush() throws IOException {
        for (CachedInode inode : cache.values()) {
            if (inode.dirty) {
                inode.markChanged(transaction.generation(), now);
                tree.put(inode.number, ItemType.INODE_ITEM, 0, inode.bytes());
            }
        }
        cache.clear();
    }
}
