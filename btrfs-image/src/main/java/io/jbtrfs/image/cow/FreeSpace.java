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
    private final RangeSet held;

    private final RangeSet superblocks;
    private final RangeSet toDiscard;

    /** No request of this size or more can be met. */
    private long tooLarge = Long.MAX_VALUE;

    FreeSpace(Chunk chunk, RangeSet committed) {
        this.superblocks = new RangeSet();
        for (Chunk.Stripe stripe : chunk.stripes()) {
            for (long offset : Superblock.OFFSETS) {
                long start = chunk.start() + offset - stripe.offset();
                superblocks.add(start, start + Chunk.STRIPE_LENGTH);
            }
        }
        this.committed = committed;
        this.available = committed.minus(superblocks);
        this.held = committed.minus(available);
        this.toDiscard = new RangeSet();
    }

    /** The share of one part of its chunk. */
    FreeSpace(FreeSpace whole, Chunk part) {
        this.committed = whole.committed.within(part.start(), part.end());
        this.superblocks = whole.superblocks.within(part.start(), part.end());
        this.available = whole.available.within(part.start(), part.end());
        this.held = whole.held.within(part.start(), part.end());
        this.toDiscard = whole.toDiscard.within(part.start(), part.end());
    }

    long availableBytes() {
        return available.total();
    }

    /** Takes up to {@code wanted} bytes from the first range past an address that has {@code least}. */
    @Nullable
    AddressRange take(long from, long least, long wanted, int alignment) {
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
                return new AddressRange(start, length);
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

    /** Borrowed. */
    RangeSet available() {
        return available;
    }

    /** Where neither the last commit nor this transaction has an extent. */
    RangeSet withoutExtents() {
        RangeSet extentsOnSuperblocks = superblocks.minus(committed);
        return available.plus(superblocks).minus(extentsOnSuperblocks);
    }

    /** What will be free once the transaction is committed. */
    RangeSet toRecord() {
        return available.plus(held);
    }

    /** What to give back to the host after a commit. */
    RangeSet discardedByCommit() {
        return toDiscard.minus(superblocks);
    }

    /** What an abandoned transaction may have written to. */
    RangeSet takenSinceCommit() {
        return committed.minus(available).minus(superblocks);
    }
}
