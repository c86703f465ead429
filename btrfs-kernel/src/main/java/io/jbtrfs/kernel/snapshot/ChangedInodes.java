package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.RootTrees;
import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Finds the inodes that may differ between two related subvolumes, without reading the leaves that are older than their
 * divergence. A deleted inode leaves no newer leaf behind, but the directory that lost it has one.
 */
final class ChangedInodes {
    private static final int THREADS = 3;
    private static final long INODES_PER_SLICE = 512;

    private final Fd fd;
    private final Subvolume left;
    private final Subvolume right;
    private final InodeRanges.Builder found = new InodeRanges.Builder();
    private final Set<Long> compared = ConcurrentHashMap.newKeySet();

    private ChangedInodes(Fd fd, Subvolume left, Subvolume right) {
        this.fd = fd;
        this.left = left;
        this.right = right;
    }

    static InodeRanges find(Fd fd, RootTrees roots, Subvolume left, Subvolume right) throws IOException {
        Ancestry.Fork fork = Ancestry.fork(roots, left, right).orElse(null);
        if (fork == null) {
            return InodeRanges.ALL;
        }
        ChangedInodes search = new ChangedInodes(fd, left, right);
        search.inSlices(search.firstTransactionToSearch(roots, fork, fork.one() < fork.other() ? left : right));
        return search.found.build();
    }

    /** Several threads keep the disk busy, since each search waits for one leaf at a time. */
    private void inSlices(long divergence) throws IOException {
        try (ExecutorService threads = Executors.newFixedThreadPool(THREADS)) {
            List<Future<?>> slices = new ArrayList<>();
            for (Subvolume side : List.of(left, right)) {
                ItemCursor probe = new TreeSearch(fd, side.id(), divergence);
                for (long from = ObjectId.TOP_DIRECTORY;
                        probe.seek(from, 0, 0) && probe.objectId() > 0 && probe.objectId() <= ObjectId.LAST_INODE; ) {
                    long first = probe.objectId();
                    slices.add(threads.submit(() -> searchSlice(side, first, divergence)));
                    from = first + INODES_PER_SLICE;
                }
            }
            for (Future<?> slice : slices) {
                Threads.result(slice);
            }
        }
    }

    /**
     * A snapshot is taken as its transaction commits, so it shares all that was written in it, which can be much. Only
     * the directories that receive this snapshot and later ones change after that. The transaction is skipped when there
     * is just one such directory, and it is known.
     */
    private long firstTransactionToSearch(RootTrees roots, Ancestry.Fork fork, Subvolume forkedFirst)
            throws IOException {
        long transaction = fork.earlier();
        // The image writer does change a snapshot in its first transaction, and shows that by an earlier key offset.
        if (fork.one() == fork.other()
                || forkedFirst.otransid() != transaction
                || roots.keyOffset(forkedFirst.id()) != transaction
                || !isLastOfItsTransaction(roots, forkedFirst)) {
            return transaction;
        }
        OptionalLong holder = roots.firstHoldingDirectory(forkedFirst);
        if (holder.isEmpty()) {
            return transaction;
        }
        add(holder.getAsLong());
        return transaction + 1;
    }

    /** Snapshots are numbered as they are taken. An empty subvolume, whose key offset is 0, may get a number in between. */
    private static boolean isLastOfItsTransaction(RootTrees roots, Subvolume snapshot) throws IOException {
        return roots.keyOffset(snapshot.id() + 1) > snapshot.otransid();
    }

    /** A newer leaf holds untouched neighbours too. Whatever changes an inode also stamps it with its transaction. */
    private @Nullable Void searchSlice(Subvolume side, long first, long divergence) throws IOException {
        Deque<Long> directories = new ArrayDeque<>();
        TreeSearch newer = new TreeSearch(fd, side.id(), divergence);
        TreeSearch opposite = new TreeSearch(fd, side.id() == left.id() ? right.id() : left.id());
        for (boolean more = newer.seekRange(new Key(first, 0, 0), first + INODES_PER_SLICE - 1, ItemType.INODE_ITEM);
                more;
                more = newer.next()) {
            if (newer.type() == ItemType.INODE_ITEM && InodeItem.transidOf(newer) >= divergence) {
                add(newer.objectId());
                // The diff will need this leaf, and has only one thread to wait for it.
                opposite.seek(newer.objectId(), ItemType.INODE_ITEM, 0);
                if (InodeItem.typeOf(newer) == FileType.DIRECTORY) {
                    directories.add(newer.objectId());
                }
            }
        }
        TreeSearch one = new TreeSearch(fd, left.id());
        TreeSearch other = new TreeSearch(fd, right.id());
        for (Long directory; (directory = directories.poll()) != null; ) {
            if (compared.add(directory)) {
                addUnmatchedEntries(directory, one, other, directories);
            }
        }
        return null;
    }

    private synchronized void add(long inode) {
        found.add(inode, inode);
    }

    private void addUnmatchedEntries(long directory, TreeSearch one, TreeSearch other, Deque<Long> directories)
            throws IOException {
        Key first = new Key(directory, ItemType.DIR_INDEX, 0);
        boolean inOne = one.seekRange(first, directory, ItemType.DIR_INDEX);
        boolean inOther = other.seekRange(first, directory, ItemType.DIR_INDEX);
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
                inOne = step(one, matched, directories);
            }
            if (order >= 0) {
                inOther = step(other, matched, directories);
            }
        }
    }

    private boolean step(ItemCursor entry, boolean matched, Deque<Long> directories) throws IOException {
        long inode = matched ? 0 : DirectoryEntry.inodeOf(entry);
        if (inode != 0) {
            add(inode);
            if (DirectoryEntry.isDirectory(entry)) {
                directories.add(inode);
            }
        }
        return entry.next();
    }
}
