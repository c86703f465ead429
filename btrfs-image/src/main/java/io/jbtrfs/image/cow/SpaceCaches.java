package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.i64;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;

/**
 * Removes the free space caches of version 1: files in the root tree, one for each block group.
 *
 * <p>The superblock's cache generation is no protection. After one commit of its own the kernel trusts every cache again,
 * also those that it has not rewritten, and then overwrites what they call free. All of them go, and not only those of
 * the groups that we change, because an earlier writer may have outdated any. The kernel makes new ones.
 */
final class SpaceCaches {
    private SpaceCaches() {}

    static void removeAll(Transaction transaction) throws IOException {
        Tree roots = transaction.tree(TreeId.ROOT);
        for (TreeCursor header = roots.cursor(); header.first(TreeId.SPACE_CACHE_ITEMS, 0); header = roots.cursor()) {
            header.requireSize(Long.BYTES);
            long inode = i64(header.buffer(), header.start());
            roots.remove(TreeId.SPACE_CACHE_ITEMS, 0, header.offset());
            if (inode >= ObjectId.TOP_DIRECTORY && roots.get(inode, ItemType.INODE_ITEM, 0) != null) {
                removeFile(transaction, roots, inode);
            }
            transaction.relieve();
        }
    }

    private static void removeFile(Transaction transaction, Tree roots, long inode) throws IOException {
        for (TreeCursor item = roots.cursor(); item.last(inode, ItemType.EXTENT_DATA); item = roots.cursor()) {
            DataPointer data = DataPointer.at(item);
            roots.remove(inode, ItemType.EXTENT_DATA, item.offset());
            if (data != null) {
                transaction.references().change(data.address(), BackRef.dataOf(TreeId.ROOT, inode, data.offset()), -1);
            }
        }
        roots.remove(inode, ItemType.INODE_ITEM, 0);
    }
}
