package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.model.DamagedException;
import org.jspecify.annotations.Nullable;

/** One block group's free space during one transaction. */
final class FreeSpace {
    /** Free at the last commit. */
    private final RangeSet committed;

    private final RangeSet available;

    /** Free on paper, but still in use by the last commit or by a superblock. */
    private final RangeSet held = new RangeSet();

    private final RangeSet superblocks = new RangeSet();
    private final RangeSet toDiscard = new RangeSet();

    /** No request of this size or more can be met. */
    private long tooLarge = Long.MAX_VALUE;

    FreeSpace(Chunk chunk, RangeSet committed) {
        this.committed = committed;
        this.available = committed.plus(held);
        for (Chunk.Stripe stripe : chunk.stripes()) {
            for (long offset : Superblock.OFFSETS) {
                long start = chunk.start() + offset - stripe.offset();
                superblocks.add(start, start + Chunk.STRIPE_LENGTH);
            }
        }
        for (RangeSet.Range hole : superblocks) {
            for (RangeSet.Range free = available.after(hole.start());
                    free != null && free.start() < hole.end();
                    free = available.after(free.end())) {
                held.add(Math.max(free.start(), hole.start()), Math.min(free.end(), hole.end()));
            }
            available.remove(hole.start(), hole.end());
        }
    }

    long availableBytes() {
        return available.total();
    }

    /** Takes up to {@code wanted} bytes from the first range past an address that has {@code least}. */
    @Nullable
    Run take(long from, long least, long wanted, int alignment) {
        if (least >= tooLarge) {
            return null;
        }
        for (RangeSet.Range range = available.after(from); range != null; range = available.after(range.end())) {
            long start = (range.start() + alignment - 1) & -alignment;
            if (range.end() - start >= least) {
                long length = Math.min(wanted, range.end() - start);
                available.remove(start, start + length);
                if (toDiscard.total() > 0) {
                    toDiscard.remove(start, start + length);
                }
                return new Run(start, length);
            }
        }
        tooLarge = from == 0 ? least : tooLarge;
        return null;
    }

    void release(long start, long end, boolean reusable, boolean discard) throws DamagedException {
        if (available.overlaps(start, end) || held.overlaps(start, end)) {
            throw new DamagedException("the extent at " + start + " is in use, and also recorded as free");
        }
        (reusable ? available : held).add(start, end);
        tooLarge = reusable ? Long.MAX_VALUE : tooLarge;
        if (discard) {
            toDiscard.add(start, end);
        }
    }

    RangeSet committed() {
        return committed;
    }

    /** What will be free once the transaction is committed. */
    RangeSet toRecord() {
        return available.plus(held);
    }

    /** What to give back to the host after a commit. */
    RangeSet discardedByCommit() {
        return without(toDiscard, superblocks);
    }

    /** What an abandoned transaction may have written to. */
    RangeSet takenSinceCommit() {
        return without(without(committed, available), superblocks);
    }

    private static RangeSet without(RangeSet whole, RangeSet part) {
        RangeSet rest = whole.plus(new RangeSet());
        for (RangeSet.Range range : part) {
            rest.remove(range.start(), range.end());
        }
        return rest;
    }
}
