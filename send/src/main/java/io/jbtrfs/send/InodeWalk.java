package io.jbtrfs.send;

import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Steps through the inodes of both snapshots together. Its cursors may be borrowed between steps. */
final class InodeWalk {
    private final InodeRanges candidates;
    private final @Nullable ItemCursor before;
    private final ItemCursor after;

    /** The lowest inode numbers in use at or after the last place that was looked at. */
    private long aheadBefore;

    private long aheadAfter;

    InodeWalk(SnapshotPair comparison) throws IOException {
        Snapshot parent = comparison.before();
        candidates = comparison.candidates();
        before = parent == null ? null : parent.items();
        after = comparison.after().items();
    }

    @Nullable
    ItemCursor beforeItems() {
        return before;
    }

    ItemCursor afterItems() {
        return after;
    }

    /** The lowest candidate, from a number on, that either side has, or {@link InodeRanges#NONE}. It only goes forwards. */
    long numberFrom(long lowest) throws IOException {
        long wanted = candidates.ceiling(lowest);
        while (wanted != InodeRanges.NONE) {
            aheadBefore = aheadBefore >= wanted ? aheadBefore : firstFrom(before, wanted);
            aheadAfter = aheadAfter >= wanted ? aheadAfter : firstFrom(after, wanted);
            long present = Math.min(aheadBefore, aheadAfter);
            wanted = candidates.ceiling(present);
            if (wanted == present) {
                break;
            }
        }
        return wanted;
    }

    private static long firstFrom(@Nullable ItemCursor cursor, long lowest) throws IOException {
        return cursor != null && cursor.seek(lowest, 0, 0) && cursor.objectId() >= lowest
                ? cursor.objectId()
                : InodeRanges.NONE;
    }

    /** For the number that {@link #numberFrom} just gave. */
    InodePair current(long number) throws IOException {
        return pair(number, aheadBefore == number, aheadAfter == number);
    }

    InodePair load(long number) throws IOException {
        return pair(number, true, true);
    }

    private InodePair pair(long number, boolean inBefore, boolean inAfter) throws IOException {
        Inode old = before != null && inBefore ? Inode.find(before, number).orElse(null) : null;
        Inode now = inAfter ? Inode.find(after, number).orElse(null) : null;
        return new InodePair(
                number, old, now, before != null && old != null && now != null && isSameFile(old, before, now));
    }

    /** Unrelated subvolumes made in one transaction reuse even the generation, so what cannot be changed is compared too. */
    private boolean isSameFile(Inode old, ItemCursor oldItems, Inode now) throws IOException {
        InodeItem one = old.item();
        InodeItem other = now.item();
        if (now.number() == ObjectId.TOP_DIRECTORY) {
            return true;
        }
        return one.generation() == other.generation()
                && one.type() == other.type()
                && switch (one.type()) {
                    case DIRECTORY, FIFO, SOCKET -> true;
                    case CHARACTER_DEVICE, BLOCK_DEVICE -> one.device().equals(other.device());
                    case SYMLINK -> old.readTarget(oldItems).equals(now.readTarget(after));
                    case REGULAR -> ((one.flags() ^ other.flags()) & InodeFlags.NODATACOW) == 0;
                };
    }
}
