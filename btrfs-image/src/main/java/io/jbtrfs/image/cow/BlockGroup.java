package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.put32;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A chunk's bookkeeping. Its free space is read on first use, and forgotten at each commit. */
final class BlockGroup {
    private static final int USING_BITMAPS = 1;

    private final Filesystem filesystem;
    private final Chunk chunk;
    private long used;
    private boolean changed;
    private @Nullable FreeSpace free;

    /** The extents in the free space tree, or null if what is there has to be replaced as a whole. */
    private @Nullable RangeSet recorded;

    private BlockGroup(Filesystem filesystem, Chunk chunk, long used) {
        this.filesystem = filesystem;
        this.chunk = chunk;
        this.used = used;
    }

    static BlockGroup existing(Filesystem filesystem, Chunk chunk) throws IOException {
        return new BlockGroup(filesystem, chunk, filesystem.usedIn(chunk));
    }

    static BlockGroup created(Filesystem filesystem, Chunk chunk) {
        BlockGroup group = new BlockGroup(filesystem, chunk, 0);
        group.free = new FreeSpace(chunk, RangeSet.of(chunk.start(), chunk.end()));
        group.changed = true;
        return group;
    }

    /** The group for one part of its chunk. */
    BlockGroup part(Chunk part) throws IOException {
        FreeSpace share = new FreeSpace(free(), part);
        BlockGroup group = new BlockGroup(
                filesystem, part, part.length() - share.toRecord().total());
        group.free = share;
        group.changed = true;
        return group;
    }

    Chunk chunk() {
        return chunk;
    }

    long used() {
        return used;
    }

    long availableBytes() {
        return free == null ? chunk.length() - used : free.availableBytes();
    }

    /** Borrowed. */
    RangeSet availableRanges() throws IOException {
        return free().available();
    }

    /** Ranges of whole units that the chunk could do without, up to a total. */
    RangeSet spareRanges(long shortest, long most) throws IOException {
        RangeSet spare = new RangeSet();
        if (chunk.length() - used < shortest) {
            return spare;
        }
        for (RangeSet.Range range : free().withoutExtents()) {
            long start =
                    chunk.start() + ((range.start() - chunk.start() + ChunkAllocator.UNIT - 1) & -ChunkAllocator.UNIT);
            long end = chunk.start() + ((range.end() - chunk.start()) & -ChunkAllocator.UNIT);
            // The superblock can list only a few system chunks, so one of those never becomes two.
            if (end - start >= shortest && (end == chunk.end() || !chunk.holds(Chunk.SYSTEM))) {
                spare.add(end - Math.min(end - start, (most - spare.total()) & -ChunkAllocator.UNIT), end);
            }
        }
        return spare;
    }

    /** Adds the places on the device of every copy of some addresses. */
    void locate(RangeSet addresses, RangeSet places) {
        for (RangeSet.Range range : addresses) {
            for (int copy = 0; copy < chunk.copies(); copy++) {
                long start = chunk.locate(range.start(), copy).offset();
                places.add(start, start + range.length());
            }
        }
    }

    @Nullable
    AddressRange take(long from, long least, long wanted, int alignment) throws IOException {
        AddressRange run = availableBytes() < least ? null : free().take(from, least, wanted, alignment);
        if (run != null) {
            used += run.length();
            changed = true;
        }
        return run;
    }

    void release(long address, long length, boolean reusable, boolean discard) throws IOException {
        if (length <= 0 || length > chunk.end() - address) {
            throw filesystem.damaged("the extent at " + address + " reaches past its block group");
        }
        free().release(address, address + length, reusable, discard);
        used -= length;
        changed = true;
    }

    /** Brings its items up to date, which may change it again. False if they were. */
    boolean record(Transaction transaction) throws IOException {
        if (!changed) {
            return false;
        }
        changed = false;
        if (filesystem.superblock().has(Feature.FREE_SPACE_TREE)) {
            recordFreeSpace(transaction.tree(TreeId.FREE_SPACE));
        }
        transaction
                .tree(filesystem.superblock().blockGroupTree())
                .put(chunk.start(), DiskType.BLOCK_GROUP_ITEM, chunk.length(), chunk.blockGroupItem(used));
        return true;
    }

    void removeItems(Transaction transaction) throws IOException {
        Tree groups = transaction.tree(filesystem.superblock().blockGroupTree());
        if (groups.get(chunk.start(), DiskType.BLOCK_GROUP_ITEM, chunk.length()) != null) {
            groups.remove(chunk.start(), DiskType.BLOCK_GROUP_ITEM, chunk.length());
        }
        if (filesystem.superblock().has(Feature.FREE_SPACE_TREE)) {
            transaction.tree(TreeId.FREE_SPACE).removeObjects(chunk.start(), chunk.end() - 1);
        }
    }

    /** Ends a transaction, and gives the ranges that the host may have back. */
    RangeSet finish(boolean committed) {
        RangeSet unused =
                free == null ? new RangeSet() : committed ? free.discardedByCommit() : free.takenSinceCommit();
        free = null;
        recorded = null;
        return unused;
    }

    /** Always as extents: the kernel turns them into bitmaps again when it prefers those. */
    private void recordFreeSpace(Tree tree) throws IOException {
        RangeSet present = free().toRecord();
        RangeSet before = recorded;
        recorded = present;
        if (before == null) {
            tree.removeObjects(chunk.start(), chunk.end() - 1);
            before = new RangeSet();
        }
        for (RangeSet.Range range : before) {
            if (!present.hasExactly(range)) {
                tree.remove(range.start(), DiskType.FREE_SPACE_EXTENT, range.length());
            }
        }
        for (RangeSet.Range range : present) {
            if (!before.hasExactly(range)) {
                tree.insert(range.start(), DiskType.FREE_SPACE_EXTENT, range.length(), Tree.EMPTY);
            }
        }
        tree.put(chunk.start(), DiskType.FREE_SPACE_INFO, chunk.length(), freeSpaceInfo(present.count()));
    }

    static byte[] freeSpaceInfo(int extents) {
        byte[] info = new byte[8];
        put32(info, 0, extents);
        return info;
    }

    /** The group is as the last commit left it until it is first used, so that commit's trees can be asked. */
    private FreeSpace free() throws IOException {
        if (free == null) {
            RangeSet ranges = filesystem.superblock().has(Feature.FREE_SPACE_TREE) ? readFreeSpaceTree() : readGaps();
            if (ranges.total() != chunk.length() - used) {
                throw filesystem.damaged("the block group at " + chunk.start() + " has " + ranges.total()
                        + " free bytes, but should have " + (chunk.length() - used));
            }
            free = new FreeSpace(chunk, ranges);
        }
        return free;
    }

    private RangeSet readFreeSpaceTree() throws IOException {
        TreeCursor item = filesystem.cursor(TreeId.FREE_SPACE);
        if (!item.find(chunk.start(), DiskType.FREE_SPACE_INFO, chunk.length())) {
            throw filesystem.damaged("the free space tree lacks the block group at " + chunk.start());
        }
        item.requireSize(8);
        boolean plain = (i32(item.buffer(), item.start() + 4) & USING_BITMAPS) == 0;
        RangeSet ranges = new RangeSet();
        int extents = 0;
        while (item.next() && isInside(item.objectId())) {
            requireInside(item.objectId(), item.offset());
            if (item.type() == DiskType.FREE_SPACE_BITMAP) {
                readBitmap(item, ranges);
            } else if (item.type() == DiskType.FREE_SPACE_EXTENT) {
                ranges.add(item.objectId(), item.objectId() + item.offset());
            }
            extents++;
        }
        recorded = plain && extents == ranges.count() ? ranges : null;
        return ranges;
    }

    private void readBitmap(TreeCursor item, RangeSet ranges) throws DamagedException {
        long sector = filesystem.sectorSize();
        item.requireSize(Math.ceilDiv(item.offset() / sector, Byte.SIZE));
        int count = (int) (item.offset() / sector);
        BitSet bits = BitSet.valueOf(item.body()).get(0, count);
        for (int from = bits.nextSetBit(0); from >= 0; ) {
            int to = bits.nextClearBit(from);
            ranges.add(item.objectId() + from * sector, item.objectId() + to * sector);
            from = bits.nextSetBit(to);
        }
    }

    private RangeSet readGaps() throws IOException {
        RangeSet ranges = new RangeSet();
        long next = chunk.start();
        TreeCursor item = filesystem.cursor(TreeId.EXTENT);
        for (boolean more = item.seek(next, 0, 0); more && isInside(item.objectId()); more = item.next()) {
            if (item.type() == DiskType.EXTENT_ITEM || item.type() == DiskType.METADATA_ITEM) {
                long length = item.type() == DiskType.EXTENT_ITEM ? item.offset() : filesystem.nodeSize();
                requireInside(item.objectId(), length);
                if (item.objectId() > next) {
                    ranges.add(next, item.objectId());
                }
                next = Math.max(next, item.objectId() + length);
            }
        }
        if (next < chunk.end()) {
            ranges.add(next, chunk.end());
        }
        return ranges;
    }

    private boolean isInside(long address) {
        return address >= chunk.start() && address < chunk.end();
    }

    private void requireInside(long address, long length) throws DamagedException {
        if (length <= 0 || length > chunk.end() - address || (address | length) % filesystem.sectorSize() != 0) {
            throw filesystem.damaged("the range at " + address + " does not fit its block group");
        }
    }
}
