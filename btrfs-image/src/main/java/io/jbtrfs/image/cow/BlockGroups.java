package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeId;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The block group of each chunk. It adds groups, splits them around their free ranges, and records them. */
final class BlockGroups {
    private final Filesystem filesystem;
    private final ChunkAllocator chunks;
    private final TreeMap<Long, BlockGroup> loaded = new TreeMap<>();

    /** Those that were split, and whose items are still to be removed. */
    private final Deque<BlockGroup> replaced = new ArrayDeque<>();

    /** Kept apart because their room is asked for after every change of a draft. */
    private @Nullable List<BlockGroup> ofMetadata;

    BlockGroups(Filesystem filesystem, ChunkAllocator chunks) {
        this.filesystem = filesystem;
        this.chunks = chunks;
    }

    BlockGroup of(Chunk chunk) throws IOException {
        BlockGroup group = loaded.get(chunk.start());
        if (group == null) {
            group = BlockGroup.existing(filesystem, chunk);
            loaded.put(chunk.start(), group);
        }
        return group;
    }

    long availableBytes(long kind) throws IOException {
        if (kind == Chunk.METADATA && ofMetadata == null) {
            ofMetadata = holding(kind);
        }
        long total = 0;
        for (BlockGroup group : kind == Chunk.METADATA && ofMetadata != null ? ofMetadata : holding(kind)) {
            total += group.availableBytes();
        }
        return total;
    }

    private List<BlockGroup> holding(long kind) throws IOException {
        List<BlockGroup> groups = new ArrayList<>();
        for (Chunk chunk : chunks.map().all()) {
            if (chunk.holds(kind)) {
                groups.add(of(chunk));
            }
        }
        return groups;
    }

    /** Adds a group like the given chunk's. False if there is no room. */
    boolean add(Chunk model, long shortest, long longest) throws IOException {
        Chunk chunk = chunks.create(model, shortest, longest);
        if (chunk != null) {
            loaded.put(chunk.start(), BlockGroup.created(filesystem, chunk));
            ofMetadata = null;
        }
        return chunk != null;
    }

    /**
     * Makes free bytes of one kind unallocated, and gives their number. No extent moves: each keeps its address and its
     * place on the device, in a smaller chunk. Long ranges go first, up to {@code most}. Short ones make many chunks, so
     * they go only until there are {@code enough}.
     */
    long giveBack(long kind, long enough, long most) throws IOException {
        long given = 0;
        for (long shortest : new long[] {16 * ChunkAllocator.MIB, ChunkAllocator.MIB, ChunkAllocator.UNIT}) {
            long limit = shortest < ChunkAllocator.MIB ? Math.min(enough, most) : most;
            for (Chunk chunk : chunks.map().all().reversed()) {
                if (chunk.holds(kind) && limit - given >= ChunkAllocator.UNIT) {
                    given += split(of(chunk), shortest, limit - given);
                }
            }
        }
        return given;
    }

    /** Spares the empty groups without which metadata would have less than so much room. */
    boolean removeEmpty(long keptForMetadata) throws IOException {
        long given = 0;
        for (BlockGroup group : List.copyOf(loaded.values()).reversed()) {
            Chunk chunk = group.chunk();
            if (group.used() == 0
                    && !chunk.holds(Chunk.SYSTEM)
                    && hasTwin(chunk)
                    && (!chunk.holds(Chunk.METADATA)
                            || availableBytes(Chunk.METADATA) - chunk.length() >= keptForMetadata)) {
                given += split(group, ChunkAllocator.UNIT, Long.MAX_VALUE);
            }
        }
        return given > 0;
    }

    private long split(BlockGroup group, long shortest, long most) throws IOException {
        Chunk chunk = group.chunk();
        // One of each kind stays, to carry its profile.
        long limit = group.used() > 0 || hasTwin(chunk) ? most : Math.min(most, chunk.length() - ChunkAllocator.UNIT);
        RangeSet spare = group.spareRanges(shortest, limit);
        if (spare.total() == 0) {
            return 0;
        }
        List<Chunk> parts = new ArrayList<>();
        loaded.remove(chunk.start());
        for (RangeSet.Range kept : RangeSet.of(chunk.start(), chunk.end()).minus(spare)) {
            parts.add(chunk.part(kept.start(), kept.end()));
            loaded.put(kept.start(), group.part(parts.getLast()));
        }
        chunks.replace(chunk, parts);
        replaced.add(group);
        ofMetadata = null;
        return spare.total();
    }

    private boolean hasTwin(Chunk chunk) {
        for (Chunk other : chunks.map().all()) {
            if (other.flags() == chunk.flags() && other.start() != chunk.start()) {
                return true;
            }
        }
        return false;
    }

    /** Brings the items up to date, which may change the groups again. False if they were. */
    boolean record(Transaction transaction) throws IOException {
        boolean changed = !replaced.isEmpty();
        while (!replaced.isEmpty()) {
            replaced.remove().removeItems(transaction);
        }
        // A group that is split meanwhile loses its items in the next round, before its parts get theirs.
        for (BlockGroup group : List.copyOf(loaded.values())) {
            changed |= group.record(transaction);
        }
        return changed;
    }

    /** Some versions of mkfs.btrfs leave free space entries for block groups that they have removed. */
    void removeStaleEntries(Transaction transaction) throws IOException {
        if (filesystem.superblock().has(Feature.FREE_SPACE_TREE)) {
            long gap = 0;
            for (Chunk chunk : filesystem.chunks().all()) {
                if (gap < chunk.start()) {
                    transaction.tree(TreeId.FREE_SPACE).removeObjects(gap, chunk.start() - 1);
                }
                gap = chunk.end();
            }
            transaction.tree(TreeId.FREE_SPACE).removeObjects(gap, -1);
        }
    }

    /** Ends a transaction, and gives the ranges of the device that the host may have back. */
    RangeSet finish(boolean committed) {
        RangeSet unused = new RangeSet();
        for (BlockGroup group : loaded.values()) {
            group.locate(group.finish(committed), unused);
        }
        return unused;
    }

    /** Every range of the device that holds nothing. */
    RangeSet unusedRanges() throws IOException {
        RangeSet unused = chunks.unallocated().plus(new RangeSet());
        for (Chunk chunk : chunks.map().all()) {
            of(chunk).locate(of(chunk).availableRanges(), unused);
        }
        // A superblock may lie where no chunk does.
        for (long offset : Superblock.OFFSETS) {
            unused.remove(offset, offset + Superblock.SIZE);
        }
        return unused;
    }
}
