package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.ChunkMap;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Forest;
import io.jbtrfs.image.disk.HostFullException;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ObjectId;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The changes since the last commit. A commit starts the next transaction in the same object. After any failure it must
 * be closed, which leaves the image at its last commit.
 */
public final class Transaction implements Forest, Closeable {
    /** Far more than the few that it takes for the trees that describe their own blocks to settle. */
    private static final int MOST_COMMIT_ROUNDS = 1000;

    private final Filesystem filesystem;
    private final WriteLimits limits;
    private final ChunkAllocator chunks;
    private final BlockGroups groups;
    private final Space space;
    private final WriteBehind output;
    private final BlockCache cache;
    private final Checksums checksums;
    private final References references;
    private final UUID metadataUuid;
    private final UUID chunkTreeUuid;
    private final Map<Long, Tree> trees = new LinkedHashMap<>();
    private final ByteBuffer lastSector;
    private Superblock next;
    private long generation;
    private long newMetadata;
    private long newData;
    private long epoch;
    private boolean inDoubt;

    /** The filesystem must have passed the {@link WritePolicy}. */
    public Transaction(Filesystem filesystem, WriteLimits limits) throws IOException {
        this.filesystem = filesystem;
        this.limits = limits;
        next = filesystem.superblock().copy();
        generation = next.generation() + 1;
        metadataUuid = next.metadataUuid();
        chunkTreeUuid = filesystem.block(next.chunkTree()).chunkTreeUuid();
        lastSector = ByteBuffer.allocate(filesystem.sectorSize());
        chunks = new ChunkAllocator(filesystem);
        groups = new BlockGroups(filesystem, chunks);
        space = new Space(filesystem, chunks, groups);
        output = new WriteBehind(filesystem.device(), this::requireUndisturbed);
        cache = new BlockCache(filesystem, chunks, output, limits);
        checksums = new Checksums(this, filesystem);
        references = new References(this, cache, space, checksums);
    }

    /** As of the last commit. */
    public Filesystem filesystem() {
        return filesystem;
    }

    public long generation() {
        return generation;
    }

    public References references() {
        return references;
    }

    public int largestItem() {
        return filesystem.nodeSize() - TreeBlock.HEADER - TreeBlock.ITEM_SIZE;
    }

    /** Sets the feature that tells older kernels that they cannot read this. */
    public void enable(Compression compression) {
        if (compression == Compression.LZO || compression == Compression.ZSTD) {
            next.enable(compression == Compression.LZO ? Feature.COMPRESS_LZO : Feature.COMPRESS_ZSTD);
        }
    }

    /** After a failure: whether the disk may hold a newer superblock than we know of. */
    public boolean isInDoubt() {
        return inDoubt;
    }

    /** Whether two runs can be one extent. */
    public boolean adjoin(AddressRange first, AddressRange second) throws DamagedException {
        return first.end() == second.address()
                && chunks.map().containing(first.address()).end() >= second.end();
    }

    public Tree tree(long id) throws IOException {
        Tree tree = trees.get(id);
        if (tree == null) {
            RootItem item;
            if (id == TreeId.ROOT || id == TreeId.CHUNK) {
                item = RootItem.blank(id, 0, filesystem.nodeSize());
                item.setPointer(id == TreeId.ROOT ? next.rootTree() : next.chunkTree());
            } else {
                item = filesystem.requireRoot(id);
            }
            tree = open(item);
        }
        return tree;
    }

    @Override
    public TreeCursor cursor(long treeId) throws IOException {
        return tree(treeId).cursor();
    }

    @Override
    public TreeBlock block(BlockPointer pointer) throws IOException {
        return cache.get(pointer);
    }

    EditableBlock editableChild(TreeBlock parent, int slot) throws IOException {
        EditableBlock child = cache.get(parent.child(slot));
        child.requireFits(parent, slot);
        return child;
    }

    /**
     * Writes the start of a buffer to new space, padded to a sector. The caller must give that space an extent item
     * before the next commit.
     */
    public AddressRange writeData(ByteBuffer data, boolean summed) throws IOException {
        AddressRange run = space.allocateData(filesystem.sectorSize(), paddedSize(data));
        if (run == null) {
            throw new ImageFullException(filesystem.path());
        }
        return fill(run, data, summed);
    }

    /** Like {@link #writeData}, for a compressed extent, which cannot be split. Null if no free range is that long. */
    public @Nullable AddressRange writeWhole(ByteBuffer data) throws IOException {
        AddressRange run = space.allocateData(paddedSize(data), paddedSize(data));
        return run == null ? null : fill(run, data, true);
    }

    private long paddedSize(ByteBuffer data) {
        return (data.remaining() + filesystem.sectorSize() - 1L) & -filesystem.sectorSize();
    }

    private AddressRange fill(AddressRange run, ByteBuffer data, boolean summed) throws IOException {
        int sector = filesystem.sectorSize();
        Chunk chunk = chunks.map().containing(run.address());
        int length = (int) Math.min(data.remaining(), run.length());
        int aligned = length & -sector;
        writeSectors(chunk, run.address(), data.slice(data.position(), aligned), summed);
        if (aligned < length) {
            lastSector.clear().put(0, data, data.position() + aligned, length - aligned);
            Arrays.fill(lastSector.array(), length - aligned, sector, (byte) 0);
            writeSectors(chunk, run.address() + aligned, lastSector, summed);
        }
        data.position(data.position() + length);
        newData += run.length();
        return run;
    }

    private void writeSectors(Chunk chunk, long address, ByteBuffer sectors, boolean summed) throws IOException {
        if (summed) {
            checksums.add(address, sectors);
        }
        output.write(chunk, address, sectors);
    }

    /** Makes all data that has been written readable, through the map that it gives. */
    public ChunkMap prepareToRead() throws IOException {
        checksums.flush();
        output.drain();
        return chunks.map();
    }

    /** Keeps memory bounded. Call it often, but never while holding a cursor. */
    public void relieve() throws IOException {
        references.catchUp();
        if (cache.isOverfull()) {
            cache.shrink();
            epoch++;
        }
    }

    public boolean isCommitDue() throws IOException {
        // A commit frees the blocks that were copied, but needs some room itself.
        return newMetadata > limits.metadataPerCommit()
                || newData > limits.dataPerCommit()
                || (newMetadata > 0 && !space.findMetadataRoom(Math.min(newMetadata, space.reserve())));
    }

    /** Whether the room that is kept for deleting is being eaten into. */
    public boolean isShortOfRoom() throws IOException {
        return !space.findMetadataRoom(space.reserve());
    }

    /** Asks for a margin beyond {@link #isShortOfRoom}, so that work does not go on in ever smaller commits. */
    public void requireRoom() throws IOException {
        if (!space.findMetadataRoom(space.reserve() * 5 / 4)) {
            throw new ImageFullException(filesystem.path());
        }
    }

    /** Before anything is added: makes sure that it can be deleted again, in the image and on its host. */
    public void prepareToAdd() throws IOException {
        requireRoom();
        HostSpace.takeReserve(filesystem.device());
    }

    /** For the last commit of a run. False if there was enough room, or none to be had. */
    public boolean leaveRoomForMounts() throws IOException {
        return space.leaveRoomForMounts();
    }

    public void growDevice(long size) throws IOException {
        filesystem.device().grow(size);
        chunks.grow(size);
    }

    /** Makes all changes durable, as one. */
    public void commit() throws IOException {
        checksums.flush();
        groups.removeStaleEntries(this);
        SpaceCaches.removeAll(this);
        tree(TreeId.ROOT).ownRoot();
        for (int round = 0; recordEverything(); round++) {
            if (round == MOST_COMMIT_ROUNDS) {
                throw new IOException("the bookkeeping of '" + filesystem.path() + "' does not settle");
            }
        }
        epoch++;
        cache.writeDirty(Long.MAX_VALUE);
        output.drain();
        List<BlockPointer> roots = new ArrayList<>();
        for (long id : new long[] {
            TreeId.ROOT, TreeId.CHUNK, TreeId.EXTENT, ObjectId.TOP_LEVEL_SUBVOLUME, TreeId.DEVICE, TreeId.CHECKSUM
        }) {
            roots.add(tree(id).item().pointer());
        }
        next.setBytesUsed(space.usedBytes());
        next.advanceTo(roots);
        writeSuperblocks();
        filesystem.advance(next, chunks.map());
        next = next.copy();
        generation++;
        newMetadata = 0;
        newData = 0;
        inDoubt = false;
        discard(space.finish(true));
    }

    private boolean recordEverything() throws IOException {
        boolean changed = references.catchUp();
        changed |= chunks.record(this, next);
        changed |= space.record(this);
        for (Tree tree : List.copyOf(trees.values())) {
            changed |= tree.id() != TreeId.ROOT && tree.id() != TreeId.CHUNK && tree.record(tree(TreeId.ROOT));
        }
        return changed || references.catchUp();
    }

    private void writeSuperblocks() throws IOException {
        Device device = filesystem.device();
        device.flush();
        requireUndisturbed();
        for (long offset : Superblock.OFFSETS) {
            if (offset + Superblock.SIZE < chunks.deviceSize()) {
                boolean wasInDoubt = inDoubt;
                inDoubt = true;
                try {
                    device.write(next.sealedFor(offset), offset);
                } catch (HostFullException e) {
                    inDoubt = wasInDoubt;
                    throw e;
                }
                device.flush();
            }
        }
        // A mount that began just now may have read the old superblock, and would write over the new one.
        device.requireUnused();
    }

    private void requireUndisturbed() throws IOException {
        inDoubt = true;
        filesystem.requireUndisturbed();
        inDoubt = false;
    }

    private void discard(RangeSet places) throws IOException {
        if (places.total() > 0) {
            requireUndisturbed();
        }
        for (RangeSet.Range place : places) {
            filesystem.device().discard(place.start(), place.length());
        }
    }

    EditableBlock allocateBlock(long tree, int level) throws IOException {
        BlockPointer pointer = new BlockPointer(space.allocateBlock(tree), level, generation);
        EditableBlock block = EditableBlock.blank(cache.newArray(), pointer, tree, metadataUuid, chunkTreeUuid);
        block.dirty = true;
        cache.add(block);
        references.enterLater(block, tree);
        newMetadata += filesystem.nodeSize();
        return block;
    }

    Tree open(RootItem item) {
        Tree tree = new Tree(this, cache, item);
        trees.put(item.id(), tree);
        return tree;
    }

    void forget(Tree tree) {
        trees.remove(tree.id());
    }

    Space space() {
        return space;
    }

    /** While this is set, released space goes back to the host, and tree blocks are written as its room allows. */
    void setFreeing(@Nullable HostSpace host) {
        space.setDiscarding(host != null);
        cache.postponeTo(host == null ? null : host.secondCopies());
    }

    /** The bytes of tree blocks since the last commit. */
    long newMetadata() {
        return newMetadata;
    }

    UUID chunkTreeUuid() {
        return chunkTreeUuid;
    }

    /** Changes whenever blocks that someone still holds may have become invalid. */
    long epoch() {
        return epoch;
    }

    /** Abandons what has not been committed. */
    @Override
    public void close() throws IOException {
        output.close();
        if (!inDoubt) {
            discard(space.finish(false));
        }
    }
}
