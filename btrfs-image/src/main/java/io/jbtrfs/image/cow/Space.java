package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Hands out and takes back logical addresses. Each kind of extent is placed right after the one before, if it can be. */
final class Space {
    /** A gap that is smaller is used for longer data only when the image is nearly full. */
    private static final long WORTHWHILE_RUN = 128 * 1024;

    /** Where the next extent of one kind is looked for. */
    private static final class Head {
        private final long kind;
        private final long longestChunk;
        private @Nullable BlockGroup group;
        private long position;

        Head(long kind, long longestChunk) {
            this.kind = kind;
            this.longestChunk = longestChunk;
        }
    }

    private final Filesystem filesystem;
    private final Chunks chunks;
    private final TreeMap<Long, BlockGroup> groups = new TreeMap<>();
    private final Head data = new Head(Chunk.DATA, 1024 * Chunks.MIB);
    private final Head metadata = new Head(Chunk.METADATA, 256 * Chunks.MIB);
    private final Head system = new Head(Chunk.SYSTEM, 8 * Chunks.MIB);
    private final int metadataCopies;
    private long used;
    private boolean committing;
    private boolean discarding;

    Space(Filesystem filesystem, Chunks chunks) throws IOException {
        this.filesystem = filesystem;
        this.chunks = chunks;
        this.metadataCopies = chunks.newest(Chunk.METADATA).copies();
        this.used = filesystem.superblock().bytesUsed();
    }

    long usedBytes() {
        return used;
    }

    /** The room for tree blocks that only deleting and resizing may use. */
    long reserve() {
        long size = chunks.deviceSize();
        return Math.max(Math.min(size / 128, 256 * Chunks.MIB), Math.min(size / 32, 512L * filesystem.nodeSize()));
    }

    /** Whether there is this much room for tree blocks, in chunks that exist or could be made. */
    boolean hasMetadataRoom(long bytes) throws IOException {
        long missing = bytes - chunks.usableBytes() / metadataCopies;
        return missing <= 0 || availableIn(Chunk.METADATA) >= missing;
    }

    long allocateBlock(long tree) throws IOException {
        int size = filesystem.nodeSize();
        return allocate(tree == TreeId.CHUNK ? system : metadata, size, size, size, size)
                .address();
    }

    /** Both lengths are whole sectors. */
    Run allocateData(long least, long wanted) throws IOException {
        return allocate(
                data, least, Math.max(least, Math.min(wanted, WORTHWHILE_RUN)), wanted, filesystem.sectorSize());
    }

    private Run allocate(Head head, long least, long preferred, long wanted, int alignment) throws IOException {
        Run run = head.group == null ? null : head.group.take(head.position, preferred, wanted, alignment);
        run = run != null ? run : search(head, false, preferred, wanted, alignment);
        if (run == null && addChunk(head)) {
            run = search(head, false, preferred, wanted, alignment);
        }
        run = run != null ? run : search(head, true, least, wanted, alignment);
        if (run == null) {
            throw new ImageFullException(filesystem.path());
        }
        head.position = run.end();
        used += run.length();
        return run;
    }

    /** Starts with the newest group. Those that are nearly full are not worth reading unless nothing else is left. */
    private @Nullable Run search(Head head, boolean desperate, long least, long wanted, int alignment)
            throws IOException {
        for (Chunk chunk : chunks.map().all().reversed()) {
            if (chunk.holds(head.kind)) {
                BlockGroup group = group(chunk);
                boolean promising = desperate || group.availableBytes() >= chunk.length() / 32;
                Run run = promising ? group.take(0, least, wanted, alignment) : null;
                if (run != null) {
                    head.group = group;
                    return run;
                }
            }
        }
        return null;
    }

    private boolean addChunk(Head head) throws IOException {
        Chunk model = chunks.newest(head.kind);
        long length = Math.min(head.longestChunk, Math.max(Chunks.MIB, chunks.deviceSize() / 16 / model.copies()));
        if (!model.holds(Chunk.METADATA | Chunk.SYSTEM)) {
            long keptForMetadata = Math.max(0, 2 * reserve() - availableIn(Chunk.METADATA)) * metadataCopies;
            length = Math.min(length, (chunks.usableBytes() - keptForMetadata) / model.copies());
        }
        Chunk chunk = chunks.create(model, length);
        if (chunk != null) {
            groups.put(chunk.start(), BlockGroup.created(filesystem, chunk));
        }
        return chunk != null;
    }

    private long availableIn(long kind) throws IOException {
        long total = 0;
        for (Chunk chunk : chunks.map().all()) {
            total += chunk.holds(kind) ? group(chunk).availableBytes() : 0;
        }
        return total;
    }

    /** What the last commit does not reach can be used again at once, except while a commit looks for its fixed point. */
    void release(long address, long length, boolean uncommitted) throws IOException {
        group(chunks.map().containing(address)).release(address, length, uncommitted && !committing, discarding);
        used -= length;
    }

    /** While on, released space is punched out of the file after the commit. */
    void setDiscarding(boolean discarding) {
        this.discarding = discarding;
    }

    /** Brings the block groups' items up to date. False if they were. */
    boolean record(Transaction transaction) throws IOException {
        committing = true;
        boolean changed = false;
        for (BlockGroup group : List.copyOf(groups.values())) {
            changed |= group.record(transaction);
        }
        return changed;
    }

    /** Ends a transaction, and gives the host what it no longer needs. */
    void finish(boolean committed) throws IOException {
        committing = false;
        for (BlockGroup group : groups.values()) {
            for (RangeSet.Range range : group.finish(committed)) {
                for (int copy = 0; copy < group.chunk().copies(); copy++) {
                    filesystem
                            .device()
                            .discard(group.chunk().locate(range.start(), copy).offset(), range.length());
                }
            }
        }
    }

    /**
     * Right after a commit, frees the empty chunks for use by any kind. One of each kind stays, to carry its profile.
     * False if there were none.
     */
    boolean removeEmptyGroups(Transaction transaction) throws IOException {
        List<BlockGroup> empty = new ArrayList<>();
        TreeCursor oldCaches = filesystem.cursor(TreeId.ROOT);
        for (BlockGroup group : groups.values()) {
            long start = group.chunk().start();
            if (group.used() == 0
                    && !group.chunk().holds(Chunk.SYSTEM)
                    && !oldCaches.find(TreeId.SPACE_CACHE_ITEMS, 0, start)) {
                empty.add(group);
            }
        }
        boolean removed = false;
        for (BlockGroup group : empty.reversed()) {
            // Removing one takes tree blocks, which may have come from the next.
            if (group.isUntouchedAndEmpty() && hasTwin(group.chunk())) {
                groups.remove(group.chunk().start());
                data.group = null;
                metadata.group = null;
                chunks.remove(transaction, group.chunk());
                removed = true;
            }
        }
        return removed;
    }

    private boolean hasTwin(Chunk chunk) {
        for (Chunk other : chunks.map().all()) {
            if (other.flags() == chunk.flags() && other.start() != chunk.start()) {
                return true;
            }
        }
        return false;
    }

    private BlockGroup group(Chunk chunk) throws IOException {
        BlockGroup group = groups.get(chunk.start());
        if (group == null) {
            group = BlockGroup.existing(filesystem, chunk);
            groups.put(chunk.start(), group);
        }
        return group;
    }
}
