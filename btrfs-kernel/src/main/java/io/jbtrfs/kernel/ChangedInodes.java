package io.jbtrfs.kernel;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the inodes that may differ between two related subvolumes, without reading the leaves that are older than their
 * divergence. A deleted inode leaves no newer leaf behind, but the directory that lost it has one.
 */
final class ChangedInodes {
    private static final int ENTRY_TYPE = 29;
    private static final int DIRECTORY_ENTRY = 2;

    private final InodeRanges.Builder found = new InodeRanges.Builder();
    private final NavigableSet<Long> directories = new TreeSet<>();
    private final Set<Long> compared = new HashSet<>();

    private ChangedInodes() {}

    static InodeRanges find(Fd fd, long oneTree, long otherTree, long divergence) throws IOException {
        ChangedInodes search = new ChangedInodes();
        search.addNewer(new TreeSearch(fd, oneTree, divergence), divergence);
        search.addNewer(new TreeSearch(fd, otherTree, divergence), divergence);
        ItemCursor one = new TreeSearch(fd, oneTree);
        ItemCursor other = new TreeSearch(fd, otherTree);
        for (Long directory; (directory = search.directories.pollFirst()) != null; ) {
            if (search.compared.add(directory)) {
                search.addUnmatchedEntries(directory, one, other);
            }
        }
        return search.found.build();
    }

    private void addNewer(ItemCursor newer, long divergence) throws IOException {
        for (boolean more = newer.seek(ObjectId.TOP_DIRECTORY, 0, 0); more && newer.objectId() > 0; ) {
            long inode = newer.objectId();
            found.add(inode, inode);
            if (newer.type() == ItemType.INODE_ITEM) {
                InodeItem item = InodeItem.read(newer);
                if (item.type() == FileType.DIRECTORY && item.transid() >= divergence) {
                    directories.add(inode);
                }
            }
            more = newer.seek(inode + 1, 0, 0);
        }
    }

    private void addUnmatchedEntries(long directory, ItemCursor one, ItemCursor other) throws IOException {
        boolean inOne = one.seek(directory, ItemType.DIR_INDEX, 0) && isEntry(one, directory);
        boolean inOther = other.seek(directory, ItemType.DIR_INDEX, 0) && isEntry(other, directory);
        while (inOne || inOther) {
            int order = inOne && inOther ? Long.compareUnsigned(one.offset(), other.offset()) : inOne ? -1 : 1;
            boolean matched = order == 0
                    && Arrays.equals(
                            one.buffer(),
                            one.start(),
                            one.start() + one.size(),
                            other.buffer(),
                            other.start(),
                            other.start() + other.size());
            if (order <= 0) {
                inOne = step(one, directory, matched);
            }
            if (order >= 0) {
                inOther = step(other, directory, matched);
            }
        }
    }

    private boolean step(ItemCursor entry, long directory, boolean matched) throws IOException {
        long inode = matched ? 0 : DirectoryEntry.inodeOf(entry);
        if (inode != 0) {
            found.add(inode, inode);
            if (entry.buffer()[entry.start() + ENTRY_TYPE] == DIRECTORY_ENTRY) {
                directories.add(inode);
            }
        }
        return entry.next() && isEntry(entry, directory);
    }

    private static boolean isEntry(ItemCursor cursor, long directory) {
        return cursor.objectId() == directory && cursor.type() == ItemType.DIR_INDEX;
    }
}
