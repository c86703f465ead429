package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The last commit of a filesystem. It is thread-safe, but a commit frees the old blocks of every tree that it changes:
 * where a writer may be at work, hold this object's monitor while using a cursor on any tree but a read-only one.
 */
public final class Filesystem implements Forest {
    private static final int CACHE_BYTES = 16 << 20;
    private static final Set<Feature> READABLE = EnumSet.complementOf(
            EnumSet.of(Feature.ZONED, Feature.EXTENT_TREE_V2, Feature.RAID_STRIPE_TREE, Feature.REMAP_TREE));

    private final List<Device> devices;
    private final Members members;
    private final UUID metadataUuid;
    private final int nodeSize;
    private final int sectorSize;
    private final ChecksumType checksumType;
    private final AtomicReferenceArray<@Nullable TreeBlock> cache;
    private final Map<Long, BlockPointer> roots = new HashMap<>();
    private volatile Superblock superblock;
    private volatile ChunkMap chunks;

    /** The devices stay the caller's. The first gives the filesystem its name in messages. */
    public Filesystem(List<Device> devices) throws IOException {
        this.devices = List.copyOf(devices);
        members = new Members(devices);
        superblock = members.newestSuperblock();
        Optional<String> unreadable = superblock.featureOutside(READABLE, false);
        if (unreadable.isPresent()) {
            throw new IOException("'" + devices.getFirst().path() + "' has the feature " + unreadable.get()
                    + ", which jbtrfs cannot read; mount it instead");
        }
        metadataUuid = superblock.metadataUuid();
        nodeSize = superblock.nodeSize();
        sectorSize = superblock.sectorSize();
        checksumType = superblock.checksumType();
        cache = new AtomicReferenceArray<>(CACHE_BYTES / nodeSize);
        chunks = new ChunkMap(superblock.systemChunks());
        List<Chunk> all = new ArrayList<>();
        TreeCursor items = cursor(TreeId.CHUNK);
        for (boolean more = items.first(TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM); more; more = items.nextOfKind()) {
            all.add(Chunk.read(items.offset(), items.buffer(), items.start(), items.size()));
        }
        chunks = new ChunkMap(all);
    }

    public HostPath path() {
        return device().path();
    }

    /** The one that was named first. */
    public Device device() {
        return devices.getFirst();
    }

    public List<Device> devices() {
        return devices;
    }

    public Superblock superblock() {
        return superblock;
    }

    public ChunkMap chunks() {
        return chunks;
    }

    public int nodeSize() {
        return nodeSize;
    }

    public int sectorSize() {
        return sectorSize;
    }

    public ChecksumType checksumType() {
        return checksumType;
    }

    /** Follows a commit that has reached the disk. */
    public synchronized void advance(Superblock committed, ChunkMap committedChunks) {
        superblock = committed;
        chunks = committedChunks;
        roots.clear();
    }

    /** Whether something that ignores our lock, such as the kernel, has committed since we last looked. */
    public synchronized boolean wasChangedBehindOurBack() throws IOException {
        return new Members(devices).newestSuperblock().generation() != superblock.generation();
    }

    /** For a writer, before it writes: what is free in the last commit may be in use by whoever ignores our lock. */
    public void requireUndisturbed() throws IOException {
        device().requireUnused();
        if (wasChangedBehindOurBack()) {
            throw new IOException("'" + path() + "' was changed by something that ignores its lock,"
                    + " such as a mount; unmount it, and run 'btrfs check' on it");
        }
    }

    public synchronized Optional<RootItem> root(long treeId) throws IOException {
        TreeCursor items = cursor(TreeId.ROOT);
        if (!items.last(treeId, ItemType.ROOT_ITEM)) {
            return Optional.empty();
        }
        RootItem root = RootItem.read(items);
        long generation = root.pointer().generation();
        if (generation <= 0 || generation > superblock.generation()) {
            throw damaged("tree " + treeId + " has the impossible generation " + generation);
        }
        return Optional.of(root);
    }

    public RootItem requireRoot(long treeId) throws IOException {
        Optional<RootItem> root = root(treeId);
        if (root.isEmpty()) {
            throw damaged("tree " + treeId + " is missing");
        }
        return root.get();
    }

    @Override
    public synchronized TreeCursor cursor(long treeId) throws IOException {
        BlockPointer root = roots.get(treeId);
        if (root == null) {
            root = treeId == TreeId.ROOT
                    ? superblock.rootTree()
                    : treeId == TreeId.CHUNK
                            ? superblock.chunkTree()
                            : requireRoot(treeId).pointer();
            roots.put(treeId, root);
        }
        return new TreeCursor(this, block(root));
    }

    @Override
    public TreeBlock block(BlockPointer pointer) throws IOException {
        int index = (int) Long.remainderUnsigned(pointer.address() / nodeSize, cache.length());
        TreeBlock block = cache.get(index);
        if (block == null
                || block.address() != pointer.address()
                || block.generation() != pointer.generation()
                || block.level() != pointer.level()) {
            block = readBlock(chunks, pointer, new byte[nodeSize]);
            cache.set(index, block);
        }
        return block;
    }

    /** Reads the first good copy of a block into an array, past the cache. */
    public TreeBlock readBlock(ChunkMap map, BlockPointer pointer, byte[] into) throws IOException {
        CopyFaults faults = new CopyFaults();
        try {
            Chunk chunk = map.containing(pointer.address());
            for (int copy = 0; copy < chunk.copies(); copy++) {
                try {
                    return readBlockCopy(chunk, copy, pointer, into);
                } catch (IOException e) {
                    faults.add(e);
                }
            }
        } catch (DamagedException e) {
            faults.add(e);
        }
        throw faults.asFailure(
                "cannot read tree block " + Long.toUnsignedString(pointer.address()) + " of '" + path() + "'");
    }

    /** Reads one copy of a block, and throws if anything is wrong with it. */
    public TreeBlock readBlockCopy(Chunk chunk, int copy, BlockPointer pointer, byte[] into) throws IOException {
        members.read(chunk, copy, pointer.address(), ByteBuffer.wrap(into), true);
        TreeBlock block = new TreeBlock(into);
        String fault = checksumType.newChecksummer().isSealed(into, checksumType.size())
                ? block.fault(pointer, metadataUuid)
                : "its checksum is wrong";
        if (fault != null) {
            throw new DamagedException(fault);
        }
        return block;
    }

    /** Fills the buffer from one copy. Checking it is up to the caller, who says whether it can. */
    public void readCopy(Chunk chunk, int copy, long address, ByteBuffer into, boolean willBeChecked)
            throws IOException {
        members.read(chunk, copy, address, into, willBeChecked);
    }

    /** The bytes of a chunk that extents occupy. */
    public synchronized long usedIn(Chunk chunk) throws IOException {
        TreeCursor item = cursor(superblock.blockGroupTree());
        if (!item.find(chunk.start(), DiskType.BLOCK_GROUP_ITEM, chunk.length())) {
            throw damaged("the chunk at " + chunk.start() + " has no block group");
        }
        item.requireSize(Long.BYTES);
        long used = i64(item.buffer(), item.start());
        if (used < 0 || used > chunk.length()) {
            throw damaged("the block group at " + chunk.start() + " uses more than it has");
        }
        return used;
    }

    /** About how much more file data would fit. */
    public synchronized long freeBytes() throws IOException {
        long unallocated = 0;
        TreeCursor items = cursor(TreeId.CHUNK);
        for (boolean more = items.first(TreeId.DEVICE_ITEMS, DiskType.DEVICE_ITEM); more; more = items.nextOfKind()) {
            items.requireSize(24);
            unallocated += i64(items.buffer(), items.start() + 8) - i64(items.buffer(), items.start() + 16);
        }
        long free = 0;
        long fromUnallocated = unallocated;
        for (Chunk chunk : chunks.all()) {
            if (chunk.holds(Chunk.DATA)) {
                free += chunk.length() - usedIn(chunk);
                fromUnallocated = unallocated / chunk.stripes().size() * chunk.dataStripes();
            }
        }
        return free + Math.max(0, fromUnallocated);
    }

    public DamagedException damaged(String fault) {
        return new DamagedException("'" + path() + "' is damaged: " + fault);
    }
}
