package io.jbtrfs.kernel;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.NavigableSet;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the inodes that may differ between two related subvolumes, without reading the leaves that are older than their
 * divergence. A deleted inode leaves no newer leaf behind, but the directory that lost it has one.
 */
final class ChangedInodes {

    private final InodeRanges.Builder found = new InodeRanges.Builder();
    private final NavigableSet<Long> directories = new TreeSet<>();
    private final Set<Long> compared = new HashSet<>();

    private ChangedInodes() {}

    static InodeRanges find(Fd fd, RootTrees roots, Subvolume left, Subvolume right) throws IOException {
        Ancestry.Fork fork = Ancestry.fork(roots, left, right).orElse(null);
        if (fork == null) {
            return InodeRanges.ALL;
        }
        ChangedInodes search = new ChangedInodes();
        long divergence = search.firstTransactionToSearch(roots, fork, fork.one() < fork.other() ? left : right);
        search.addNewer(new TreeSearch(fd, left.id(), divergence), divergence);
        search.addNewer(new TreeSearch(fd, right.id(), divergence), divergence);
        ItemCursor one = new TreeSearch(fd, left.id());
        ItemCursor other = new TreeSearch(fd, right.id());
        for (Long directory; (directory = search.directories.pollFirst()) != null; ) {
            if (search.compared.add(directory)) {
                search.addUnmatchedEntries(directory, one, other);
            }
        }
        return search.found.build();
    }

    /**
     * A snapshot is taken as its transaction commits, so it shares all that was written in it, which can be much. Only
     * the directories that receive snapshots change after that. The transaction is skipped when those are known: when the
     * snapshot that forked is read-only, and so still in its directory, and the next one was made in a later transaction.
     */
    private long firstTransactionToSearch(RootTrees roots, Ancestry.Fork fork, Subvolume forkedFirst)
            throws IOException {
        long transaction = fork.earlier();
        // The image writer does change a snapshot in its first transaction, and shows that by an earlier key offset.
        if (fork.one() == fork.other()
                || forkedFirst.otransid() != transaction
                || roots.keyOffset(forkedFirst.id()) != transaction) {
            return transaction;
        }
        OptionalLong holder = roots.holdingDirectory(forkedFirst.id());
        if (holder.isEmpty()
                || roots.withId(forkedFirst.id() + 1)
                        .filter(next -> next.otransid() > transaction)
                        .isEmpty()) {
            return transaction;
        }
        found.add(holder.getAsLong(), holder.getAsLong());
        return transaction + 1;
    }

    /** A newer leaf holds untouched neighbours too. Whatever changes an inode also stamps it with its transaction. */
    private void addNewer(ItemCursor newer, long divergence) throws IOException {
        for (boolean more = newer.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = newer.next()) {
            if (newer.type() == ItemType.INODE_ITEM && InodeItem.transidOf(newer) >= divergence) {
                found.add(newer.objectId(), newer.objectId());
                if (InodeItem.typeOf(newer) == FileType.DIRECTORY) {
                    directories.add(newer.objectId());
                }
            }
        }
    }

    private void addUnmatchedEntries(long directory, ItemCursor one, ItemCursor other) throws IOException {
        boolean inOne = one.seek(directory, ItemType.DIR_INDEX, 0) && one.isAt(directory, ItemType.DIR_INDEX);
        boolean inOther = other.seek(directory, ItemType.DIR_INDEX, 0) && other.isAt(directory, ItemType.DIR_INDEX);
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
            if (DirectoryEntry.isDirectory(entry)) {
                directories.add(inode);
            }
        }
        return entry.next() && entry.isAt(directory, ItemType.DIR_INDEX);
    }
}
