package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put64;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.ChecksumType;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.InodeRecord;
import io.jbtrfs.image.disk.KeyHash;
import io.jbtrfs.image.disk.PackedEntries;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;

/** Makes an empty filesystem: one device, duplicated metadata, and the features that mkfs.btrfs has by default. */
public final class Formatter {
    public static final long SMALLEST_SIZE = 64 * ChunkAllocator.MIB;
    public static final int SECTOR_SIZE = 4096;

    private static final long GENERATION = 1;
    private static final long CHUNK_LENGTH = 4 * ChunkAllocator.MIB;

    /** The chunk tree has the first block of the system chunk, and these follow each other in the metadata chunk. */
    private final List<Long> metadataTrees = new ArrayList<>(List.of(
            TreeId.ROOT,
            TreeId.EXTENT,
            TreeId.DEVICE,
            ObjectId.TOP_LEVEL_SUBVOLUME,
            TreeId.CHECKSUM,
            TreeId.UUID,
            TreeId.FREE_SPACE,
            TreeId.DATA_RELOCATION));

    private final Superblock superblock;
    private final int nodeSize;
    private final Timestamp now;
    private final UUID chunkTreeUuid = UUID.randomUUID();
    private final Map<Long, SortedMap<Key, byte[]>> trees = new HashMap<>();
    private final Chunk system;
    private final Chunk metadata;
    private final Chunk data;

    private Formatter(ChecksumType checksum, int nodeSize, boolean blockGroupTree, Timestamp now) {
        this.superblock = Superblock.blank(SECTOR_SIZE, nodeSize, checksum);
        this.nodeSize = nodeSize;
        this.now = now;
        if (blockGroupTree) {
            superblock.enable(Feature.BLOCK_GROUP_TREE);
            metadataTrees.add(TreeId.BLOCK_GROUP);
        }
        system = chunk(superblock, 0, Chunk.SYSTEM | Chunk.DUP);
        metadata = chunk(superblock, 1, Chunk.METADATA | Chunk.DUP);
        data = chunk(superblock, 2, Chunk.DATA);
    }

    /** The device must be all zeros. */
    public static void format(Device device, ChecksumType checksum, int nodeSize, boolean blockGroupTree, Timestamp now)
            throws IOException {
        new Formatter(checksum, nodeSize, blockGroupTree, now).writeTo(device);
    }

    private static Chunk chunk(Superblock superblock, int index, long flags) {
        List<Chunk.Stripe> stripes = new ArrayList<>();
        for (int copy = 0; copy < ((flags & Chunk.DUP) == 0 ? 1 : 2); copy++) {
            long offset = ChunkAllocator.MIB + (2L * index + copy) * CHUNK_LENGTH;
            stripes.add(new Chunk.Stripe(superblock.deviceId(), offset, superblock.deviceUuid()));
        }
        return new Chunk(ChunkAllocator.MIB + index * CHUNK_LENGTH, CHUNK_LENGTH, flags, 1, stripes);
    }

    private void writeTo(Device device) throws IOException {
        long size = device.size() & -SECTOR_SIZE;
        for (Feature feature : List.of(
                Feature.MIXED_BACKREF,
                Feature.EXTENDED_IREF,
                Feature.SKINNY_METADATA,
                Feature.NO_HOLES,
                Feature.FREE_SPACE_TREE,
                Feature.FREE_SPACE_TREE_VALID)) {
            superblock.enable(feature);
        }
        if (nodeSize > SECTOR_SIZE) {
            superblock.enable(Feature.BIG_METADATA);
        }
        superblock.setDevice(size, 5 * CHUNK_LENGTH);
        superblock.setSystemChunks(List.of(system));
        superblock.setBytesUsed((metadataTrees.size() + 1L) * nodeSize);
        put(TreeId.CHUNK, TreeId.DEVICE_ITEMS, DiskType.DEVICE_ITEM, superblock.deviceId(), superblock.deviceItem());
        describe(system, nodeSize);
        describe(metadata, (long) metadataTrees.size() * nodeSize);
        describe(data, 0);
        describeTree(TreeId.CHUNK);
        for (long tree : metadataTrees) {
            describeTree(tree);
        }

        writeTree(device, system, TreeId.CHUNK);
        for (long tree : metadataTrees) {
            writeTree(device, metadata, tree);
        }
        device.flush();
        superblock.advanceTo(List.of(
                rootOf(TreeId.ROOT),
                rootOf(TreeId.CHUNK),
                rootOf(TreeId.EXTENT),
                rootOf(ObjectId.TOP_LEVEL_SUBVOLUME),
                rootOf(TreeId.DEVICE),
                rootOf(TreeId.CHECKSUM)));
        for (long offset : Superblock.OFFSETS) {
            if (offset + Superblock.SIZE < size) {
                device.write(superblock.sealedFor(offset), offset);
            }
        }
        nameDefaultSubvolume(device);
    }

    private void describe(Chunk chunk, long used) {
        put(TreeId.CHUNK, TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, chunk.start(), chunk.encode(SECTOR_SIZE));
        for (Chunk.Stripe stripe : chunk.stripes()) {
            put(
                    TreeId.DEVICE,
                    stripe.deviceId(),
                    DiskType.DEVICE_EXTENT,
                    stripe.offset(),
                    chunk.deviceExtent(chunkTreeUuid));
        }
        put(
                superblock.blockGroupTree(),
                chunk.start(),
                DiskType.BLOCK_GROUP_ITEM,
                chunk.length(),
                chunk.blockGroupItem(used));
        put(TreeId.FREE_SPACE, chunk.start(), DiskType.FREE_SPACE_INFO, chunk.length(), BlockGroup.freeSpaceInfo(1));
        put(TreeId.FREE_SPACE, chunk.start() + used, DiskType.FREE_SPACE_EXTENT, chunk.length() - used, Tree.EMPTY);
    }

    private void describeTree(long tree) throws DamagedException {
        ExtentItem extent = ExtentItem.ofBlock(rootOf(tree), tree);
        itemsOf(TreeId.EXTENT).put(extent.key(), extent.bytes());
        RootItem root = RootItem.blank(tree, 0, nodeSize);
        root.setPointer(rootOf(tree));
        if (tree == ObjectId.TOP_LEVEL_SUBVOLUME || tree == TreeId.DATA_RELOCATION) {
            itemsOf(tree).putAll(directory(ObjectId.TOP_DIRECTORY, 0755, GENERATION, now));
        }
        if (tree == ObjectId.TOP_LEVEL_SUBVOLUME) {
            root.markCreated(GENERATION, now);
            byte[] uuid = Uuids.toBytes(root.uuid());
            byte[] id = new byte[Long.BYTES];
            put64(id, 0, tree);
            put(TreeId.UUID, i64(uuid, 0), ItemType.UUID_SUBVOLUME, i64(uuid, Long.BYTES), id);
        }
        if (tree != TreeId.ROOT && tree != TreeId.CHUNK) {
            put(TreeId.ROOT, tree, ItemType.ROOT_ITEM, 0, root.encode());
        }
    }

    /** In a transaction, because with the smallest nodes the root tree may now outgrow its one leaf. */
    private void nameDefaultSubvolume(Device device) throws IOException {
        Bytes name = Bytes.of("default");
        long directory = TreeId.ROOT_TREE_DIRECTORY;
        long top = ObjectId.TOP_LEVEL_SUBVOLUME;
        try (Transaction transaction = new Transaction(new Filesystem(List.of(device)), WriteLimits.DEFAULT)) {
            Tree roots = transaction.tree(TreeId.ROOT);
            for (Map.Entry<Key, byte[]> item :
                    directory(directory, 0755, GENERATION, now).entrySet()) {
                Key key = item.getKey();
                roots.insert(key.objectId(), key.type(), key.offset(), item.getValue());
            }
            roots.insert(
                    directory,
                    ItemType.DIR_ITEM,
                    KeyHash.ofName(name),
                    PackedEntries.subvolumeEntry(top, GENERATION, name));
            roots.insert(top, ItemType.INODE_REF, directory, PackedEntries.reference(0, name));
            transaction.commit();
        }
    }

    /** The items of an empty directory that is its own parent. */
    static Map<Key, byte[]> directory(long inode, int permissions, long generation, Timestamp now) {
        return Map.of(
                new Key(inode, ItemType.INODE_ITEM, 0),
                InodeRecord.blank(FileType.DIRECTORY, permissions, DeviceNumber.NONE, generation, now),
                new Key(inode, ItemType.INODE_REF, inode),
                PackedEntries.reference(0, Bytes.of("..")));
    }

    private void writeTree(Device device, Chunk chunk, long tree) throws IOException {
        EditableBlock leaf =
                EditableBlock.blank(new byte[nodeSize], rootOf(tree), tree, superblock.metadataUuid(), chunkTreeUuid);
        for (Map.Entry<Key, byte[]> item : itemsOf(tree).entrySet()) {
            Key key = item.getKey();
            leaf.insertItem(leaf.count(), key.objectId(), key.type(), key.offset(), item.getValue());
        }
        for (int copy = 0; copy < chunk.copies(); copy++) {
            device.write(
                    leaf.seal(superblock.checksumType().newChecksummer()),
                    chunk.locate(leaf.address(), copy).offset());
        }
    }

    private BlockPointer rootOf(long tree) {
        long address = tree == TreeId.CHUNK
                ? system.start()
                : metadata.start() + (long) metadataTrees.indexOf(tree) * nodeSize;
        return new BlockPointer(address, 0, GENERATION);
    }

    private void put(long tree, long objectId, int type, long offset, byte[] body) {
        itemsOf(tree).put(new Key(objectId, type, offset), body);
    }

    private SortedMap<Key, byte[]> itemsOf(long tree) {
        return trees.computeIfAbsent(tree, _ -> new TreeMap<>());
    }
}
