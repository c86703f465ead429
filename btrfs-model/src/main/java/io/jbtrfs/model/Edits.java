package io.jbtrfs.model;

import java.io.IOException;

/**
 * Finds out whether a user has changed a subvolume after some moment. Every change stamps an inode with its transaction,
 * and renaming or balancing the subvolume stamps none. So a newer stamp is an edit, unless it is on a file whose data
 * the kernel may have rewritten with the same bytes: by deduplication, defragmentation or late writeback.
 */
public final class Edits {
    private Edits() {}

    /** A transaction that has been committed, and what the filesystem's clock read at its end or later. */
    public record Moment(long transaction, Timestamp time) {}

    /**
     * Looks for an edit.
     *
     * @param items at least those that were written after the moment
     * @param lastStamp the subvolume's own ctime: what the clock read when an inode was last stamped
     */
    public static boolean after(Moment moment, ItemCursor items, Timestamp lastStamp) throws IOException {
        long writtenIn = 0;
        long file = 0;
        for (boolean more = items.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.INODE_ITEM && InodeItem.transidOf(items) > moment.transaction()) {
                InodeItem inode = InodeItem.read(items);
                // An inode without a name is no part of the tree, and the kernel clears it away when it likes.
                if (inode.links() > 0 && !mayBeRewritten(inode, moment, lastStamp)) {
                    return true;
                }
                // Only a write gives both times one value. Its data arrives with the inode's last stamp.
                writtenIn = inode.links() > 0 && inode.mtime().equals(inode.ctime()) ? inode.transid() : 0;
                file = items.objectId();
            } else if (writtenIn != 0
                    && items.isAt(file, ItemType.EXTENT_DATA)
                    && FileExtent.generationOf(items) == writtenIn) {
                return true;
            }
        }
        return false;
    }

    /** Whether any inode last changed after a time, by whatever the clock read then. */
    public static boolean hasCtimeAfter(Timestamp time, ItemCursor items) throws IOException {
        for (boolean more = items.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.INODE_ITEM
                    && InodeItem.read(items).ctime().compareTo(time) > 0) {
                return true;
            }
        }
        return false;
    }

    private static boolean mayBeRewritten(InodeItem inode, Moment moment, Timestamp lastStamp) {
        return inode.type() == FileType.REGULAR
                && inode.size() > 0
                && inode.generation() <= moment.transaction()
                && !wasRead(inode, moment.time(), lastStamp)
                && mayBeOldCtime(inode, moment.time(), lastStamp);
    }

    /** Only in a writable subvolume does a read set the atime. One beyond the last stamp came with the file. */
    private static boolean wasRead(InodeItem inode, Timestamp moment, Timestamp lastStamp) {
        return inode.atime().compareTo(moment) > 0 && inode.atime().compareTo(lastStamp) <= 0;
    }

    /**
     * A chmod and a deduplication leave the same items, but for the ctime, and nothing records the old one. An early ctime
     * counts for nothing if the filesystem's own records show that its clock went back.
     */
    private static boolean mayBeOldCtime(InodeItem inode, Timestamp moment, Timestamp lastStamp) {
        Timestamp ctime = inode.ctime();
        boolean clockWentBack = ctime.compareTo(inode.otime()) < 0
                || (lastStamp.compareTo(moment) < 0 && ctime.compareTo(lastStamp) <= 0);
        return ctime.compareTo(moment) <= 0 && !clockWentBack;
    }
}
