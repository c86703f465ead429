package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeId;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands out and takes back logical addresses. Each kind of extent is placed right after the one before, if it can be.
 * A kind that has run out gets what is free in the chunks of the others.
 */
final class Space {
    /** A gap that is smaller is used for longer data only when the image is nearly full. */
    private static final long WORTHWHILE_RUN = 128 * 1024;

    /** Where the next extent of one kind is looked for. */
    private static final class Head {
        private final long kind;
        private final long longestChunk;
        private @Nullable BlockGroup group;
        private long position;

        /** The other kinds have nothing to give before the next commit. */
        private boolean hasAskedInVain;

        Head(long kind, long longestChunk) {
            this.kind = kind;
            this.longestChunk = longestChunk;
        }
    }

    private final Filesystem filesystem;
    private final ChunkAllocator chunks;
    private final BlockGroups groups;
    private final Head data = new Head(Chunk.DATA, 1024 * ChunkAllocator.MIB);
    private final Head metadata = new Head(Chunk.METADATA, 256 * ChunkAllocator.MIB);
    private final Head system = new Head(Chunk.SYSTEM, 8 * ChunkAllocator.MIB);
    private final List<Head> heads = List.of(data, metadata, system);
    private final int metadataCopies;
    private long used;
    private boolean committing;
    private boolean discarding;

    Space(Filesystem filesystem, ChunkAllocator chunks, BlockGroups groups) throws IOException {
        this.filesystem = filesystem;
        this.chunks = chunks;
        this.groups = groups;
        this.metadataCopies = chunks.newest(Chunk.METADATA).copies();
        this.used = filesystem.superblock().bytesUsed();
    }

    long usedBytes() {
        return used;
    }

    /** The room for tree blocks that only deleting and resizing may use. Data leaves twice as much. */
    long reserve() {
        long size = chunks.deviceSize();
        return Math.max(
                Math.min(size / 128, 256 * ChunkAllocator.MIB), Math.min(size / 32, 512L * filesystem.nodeSize()));
    }

    /** Tries to have this much room for tree blocks, in chunks that exist or can be made. */
    boolean findMetadataRoom(long bytes) throws IOException {
        while (true) {
            long room = chunks.unallocated().total() / metadataCopies;
            room += room >= bytes ? 0 : groups.availableBytes(Chunk.METADATA);
            if (room >= bytes || !takeFromOthers(metadata, (2 * reserve() - room) * metadataCopies)) {
                return room >= bytes;
            }
        }
    }

    long allocateBlock(long tree) throws IOException {
        int size = filesystem.nodeSize();
        AddressRange run = allocate(tree == TreeId.CHUNK ? system : metadata, size, size, size, size);
        if (run == null) {
            throw new ImageFullException(filesystem.path());
        }
        return run.address();
    }

    /** Both lengths are whole sectors. Null if no free range is long enough. */
    @Nullable
    AddressRange allocateData(long least, long wanted) throws IOException {
        return allocate(
                data, least, Math.max(least, Math.min(wanted, WORTHWHILE_RUN)), wanted, filesystem.sectorSize());
    }

    private @Nullable AddressRange allocate(Head head, long least, long preferred, long wanted, int alignment)
            throws IOException {
        AddressRange run = head.group == null ? null : head.group.take(head.position, preferred, wanted, alignment);
        run = run != null ? run : search(head, false, preferred, wanted, alignment);
        if (run == null && addChunk(head, least)) {
            run = search(head, false, preferred, wanted, alignment);
        }
        while (run == null) {
            run = search(head, true, least, wanted, alignment);
            if (run == null && !addChunk(head, least) && !takeFromOthers(head, usualStripes(head))) {
                return null;
            }
        }
        head.position = run.end();
        used += run.length();
        return run;
    }

    /** Starts with the newest group. Those that are nearly full are not worth reading unless nothing else is left. */
    private @Nullable AddressRange search(Head head, boolean desperate, long least, long wanted, int alignment)
            throws IOException {
        for (Chunk chunk : chunks.map().all().reversed()) {
            if (chunk.holds(head.kind)) {
                BlockGroup group = groups.of(chunk);
                boolean promising = desperate || group.availableBytes() >= chunk.length() / 32;
                AddressRange run = promising ? group.take(0, least, wanted, alignment) : null;
                if (run != null) {
                    head.group = group;
                    return run;
                }
            }
        }
        return null;
    }

    private boolean addChunk(Head head, long shortest) throws IOException {
        Chunk model = chunks.newest(head.kind);
        long stripes = usualStripes(head);
        if (!model.holds(Chunk.METADATA | Chunk.SYSTEM)) {
            long keptForMetadata = Math.max(0, -spareBytes(metadata)) * metadataCopies;
            stripes = Math.min(stripes, chunks.unallocated().total() - keptForMetadata);
        }
        return groups.add(model, shortest, stripes / model.copies());
    }

    /** How much of the device a new chunk takes while there is plenty. */
    private long usualStripes(Head head) throws IOException {
        int copies = chunks.newest(head.kind).copies();
        return copies
                * Math.clamp(
                        chunks.deviceSize() / 16 / copies & -ChunkAllocator.MIB, ChunkAllocator.MIB, head.longestChunk);
    }

    /** Makes about so much of the device unallocated. False if nothing could be had. */
    private boolean takeFromOthers(Head needy, long stripes) throws IOException {
        if (needy.hasAskedInVain) {
            return false;
        }
        needy.hasAskedInVain = true;
        for (Head donor : heads) {
            Chunk model = chunks.newest(donor.kind);
            long enough = stripes / model.copies();
            // Metadata gives all that it can spare, so that a mount finds room for data too.
            long most = donor.kind == Chunk.DATA ? enough : spareBytes(donor);
            if (!model.holds(needy.kind) && groups.giveBack(donor.kind, enough, most) > 0) {
                forgetPositions();
                needy.hasAskedInVain = false;
                return true;
            }
        }
        return false;
    }

    /** Right after a commit, frees the chunks that it emptied for any use. False if there were none. */
    boolean removeEmptyGroups() throws IOException {
        forgetPositions();
        return groups.removeEmpty(roomForMounts());
    }

    /**
     * Moves free space to metadata, as far as there is any, until a mount could write. The kernel splits no chunks, and
     * makes no use of short unallocated ranges. False if nothing was changed.
     */
    boolean leaveRoomForMounts() throws IOException {
        boolean changed = false;
        Chunk model = chunks.newest(Chunk.METADATA);
        while (chunks.unallocated().total() < chunks.deviceSize() / 4) {
            long missing = roomForMounts() - groups.availableBytes(Chunk.METADATA);
            if (missing < ChunkAllocator.UNIT
                    || !(groups.add(model, ChunkAllocator.UNIT, missing)
                            || takeFromOthers(metadata, missing * metadataCopies))) {
                break;
            }
            changed = true;
        }
        return changed;
    }

    /** The kernel keeps about 350 blocks to itself, and wants some hundreds more before it creates a file. */
    private long roomForMounts() {
        return Math.min(640L * filesystem.nodeSize(), chunks.deviceSize() / 12);
    }

    private void forgetPositions() {
        for (Head head : heads) {
            head.group = null;
        }
    }

    /** What is free in the metadata or system chunks, less what they must keep. */
    private long spareBytes(Head head) throws IOException {
        long kept =
                head.kind == Chunk.METADATA ? 2 * reserve() : Math.max(ChunkAllocator.MIB, chunks.deviceSize() / 128);
        return groups.availableBytes(head.kind) - kept;
    }

    /** What the last commit does not reach can be used again at once, except while a commit looks for its fixed point. */
    void release(long address, long length, boolean uncommitted) throws IOException {
        groups.of(chunks.map().containing(address)).release(address, length, uncommitted && !committing, discarding);
        used -= length;
    }

    /** While on, released space is punched out of the file after the commit. */
    void setDiscarding(boolean discarding) {
        this.discarding = discarding;
    }

    /** Brings the block groups' items up to date. False if they were. */
    boolean record(Transaction transaction) throws IOException {
        committing = true;
        return groups.record(transaction);
    }

    /** Ends a transaction, and gives the ranges of the device that the host may have back. */
    RangeSet finish(boolean committed) {
        committing = false;
        for (Head head : heads) {
            head.hasAskedInVain = false;
        }
        return groups.finish(committed);
    }
}
