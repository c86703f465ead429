package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put16;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u16;
import static io.jbtrfs.model.LittleEndian.u32;
import static io.jbtrfs.model.LittleEndian.u8;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Uuids;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One device's superblock. The setters are for a {@link #copy} that is about to be written. */
public final class Superblock {
    public static final int SIZE = 4096;

    /** Where the primary and its mirrors lie, on a device that is large enough. */
    public static final List<Long> OFFSETS = List.of(64L << 10, 64L << 20, 256L << 30);

    private static final long MAGIC_VALUE = 0x4D5F_5366_5248_425FL;
    private static final long WRITTEN = 1;

    private static final int FSID = 32;
    private static final int OWN_OFFSET = 48;
    private static final int FLAGS = 56;
    private static final int MAGIC = 64;
    private static final int GENERATION = 72;
    private static final int ROOT = 80;
    private static final int CHUNK_ROOT = 88;
    private static final int LOG_ROOT = 96;
    private static final int TOTAL_BYTES = 112;
    private static final int BYTES_USED = 120;
    private static final int ROOT_DIRECTORY = 128;
    private static final int DEVICE_COUNT = 136;
    private static final int SECTOR_SIZE = 144;
    private static final int NODE_SIZE = 148;
    private static final int LEAF_SIZE = 152;
    private static final int STRIPE_SIZE = 156;
    private static final int SYSTEM_CHUNKS_SIZE = 160;
    private static final int CHUNK_ROOT_GENERATION = 164;
    private static final int READ_ONLY_FEATURES = 180;
    private static final int INCOMPATIBLE_FEATURES = 188;
    private static final int CHECKSUM_TYPE = 196;
    private static final int ROOT_LEVEL = 198;
    private static final int CHUNK_ROOT_LEVEL = 199;
    private static final int LOG_ROOT_LEVEL = 200;
    private static final int DEVICE_ITEM = 201;
    private static final int UUID_TREE_GENERATION = 563;
    private static final int METADATA_UUID = 571;
    private static final int SYSTEM_CHUNKS = 811;
    private static final int BACKUPS = 2859;
    private static final int BACKUP_SIZE = 168;
    private static final int BACKUP_COUNT = 4;

    private static final int DEVICE_ITEM_SIZE = 98;
    private static final int DEVICE_SIZE = DEVICE_ITEM + 8;
    private static final int DEVICE_USED = DEVICE_ITEM + 16;
    private static final int DEVICE_ALIGNMENTS = DEVICE_ITEM + 24;
    private static final int DEVICE_UUID = DEVICE_ITEM + 66;
    private static final int DEVICE_FSID = DEVICE_ITEM + 82;

    private final byte[] bytes;

    private Superblock(byte[] bytes) {
        this.bytes = bytes;
    }

    public static boolean isPresentOn(Device device) throws IOException {
        return device.size() >= OFFSETS.getFirst() + SIZE && i64(primaryOf(device), MAGIC) == MAGIC_VALUE;
    }

    /** Reads and checks the primary. A mirror may be left from an earlier filesystem, so none is ever used. */
    public static Superblock read(Device device) throws IOException {
        if (!isPresentOn(device)) {
            throw new IOException("'" + device.path() + "' holds no btrfs");
        }
        Superblock superblock = new Superblock(primaryOf(device));
        String fault = superblock.fault();
        if (fault != null) {
            throw new DamagedException("the superblock of '" + device.path() + "' " + fault
                    + "; 'btrfs rescue super-recover' may restore it from a mirror");
        }
        return superblock;
    }

    /** Whatever lies at an offset, for those who look into damage. */
    public static Superblock unchecked(Device device, long offset) throws IOException {
        byte[] bytes = new byte[SIZE];
        device.read(ByteBuffer.wrap(bytes), offset);
        return new Superblock(bytes);
    }

    /** For a new filesystem on one device. */
    public static Superblock blank(int sectorSize, int nodeSize, ChecksumType checksum) {
        byte[] bytes = new byte[SIZE];
        UUID fsid = UUID.randomUUID();
        Uuids.write(bytes, FSID, fsid);
        put64(bytes, FLAGS, WRITTEN);
        put64(bytes, MAGIC, MAGIC_VALUE);
        put64(bytes, ROOT_DIRECTORY, TreeId.ROOT_TREE_DIRECTORY);
        put64(bytes, DEVICE_COUNT, 1);
        put32(bytes, SECTOR_SIZE, sectorSize);
        put32(bytes, NODE_SIZE, nodeSize);
        put32(bytes, LEAF_SIZE, nodeSize);
        put32(bytes, STRIPE_SIZE, sectorSize);
        put16(bytes, CHECKSUM_TYPE, checksum.code());
        put64(bytes, DEVICE_ITEM, 1);
        for (int i = 0; i < 3; i++) {
            put32(bytes, DEVICE_ALIGNMENTS + i * Integer.BYTES, sectorSize);
        }
        Uuids.write(bytes, DEVICE_UUID, UUID.randomUUID());
        Uuids.write(bytes, DEVICE_FSID, fsid);
        return new Superblock(bytes);
    }

    private static byte[] primaryOf(Device device) throws IOException {
        byte[] bytes = new byte[SIZE];
        device.read(ByteBuffer.wrap(bytes), OFFSETS.getFirst());
        return bytes;
    }

    private @Nullable String fault() {
        if (u16(bytes, CHECKSUM_TYPE) >= ChecksumType.BY_CODE.size()) {
            return "has the unknown checksum type " + u16(bytes, CHECKSUM_TYPE);
        }
        if (!isSealed()) {
            return "has a wrong checksum";
        }
        if (!isBlockSize(sectorSize()) || !isBlockSize(nodeSize()) || nodeSize() < sectorSize()) {
            return "gives sectors of " + sectorSize() + " and nodes of " + nodeSize() + " bytes";
        }
        boolean sane = i64(bytes, OWN_OFFSET) == OFFSETS.getFirst()
                && u32(bytes, SYSTEM_CHUNKS_SIZE) <= BACKUPS - SYSTEM_CHUNKS
                && generation() > 0
                && deviceSize() > 0;
        return sane ? null : "has an impossible field";
    }

    private static boolean isBlockSize(int size) {
        return Integer.bitCount(size) == 1 && size >= 4096 && size <= 65_536;
    }

    /** Borrowed. */
    public byte[] bytes() {
        return bytes;
    }

    public boolean hasMagic() {
        return i64(bytes, MAGIC) == MAGIC_VALUE;
    }

    /** Whether its checksum is of a known type, and right. */
    public boolean isSealed() {
        return u16(bytes, CHECKSUM_TYPE) < ChecksumType.values().length
                && checksumType()
                        .newChecksummer()
                        .isSealed(bytes, checksumType().size());
    }

    /** Whether it is a sound copy of the same commit. An fsync writes only the primary, so they need not be equal. */
    public boolean mirrors(Superblock primary, long offset) {
        return hasMagic()
                && isSealed()
                && i64(bytes, OWN_OFFSET) == offset
                && fsid().equals(primary.fsid())
                && generation() == primary.generation();
    }

    public UUID fsid() {
        return Uuids.read(bytes, FSID);
    }

    /** The UUID in the headers of tree blocks. */
    public UUID metadataUuid() {
        return has(Feature.METADATA_UUID) ? Uuids.read(bytes, METADATA_UUID) : fsid();
    }

    /** The flags that mark an error, a seed, a metadata dump or a conversion under way. */
    public long stateFlags() {
        return i64(bytes, FLAGS) & ~WRITTEN;
    }

    public long generation() {
        return i64(bytes, GENERATION);
    }

    public BlockPointer rootTree() {
        return new BlockPointer(i64(bytes, ROOT), u8(bytes, ROOT_LEVEL), generation());
    }

    public BlockPointer chunkTree() {
        return new BlockPointer(i64(bytes, CHUNK_ROOT), u8(bytes, CHUNK_ROOT_LEVEL), i64(bytes, CHUNK_ROOT_GENERATION));
    }

    /** The id of the tree that has the block group items. */
    public long blockGroupTree() {
        return has(Feature.BLOCK_GROUP_TREE) ? TreeId.BLOCK_GROUP : TreeId.EXTENT;
    }

    public boolean hasLog() {
        return i64(bytes, LOG_ROOT) != 0;
    }

    public BlockPointer logTree() {
        return new BlockPointer(i64(bytes, LOG_ROOT), u8(bytes, LOG_ROOT_LEVEL), BlockPointer.ANY_GENERATION);
    }

    public long bytesUsed() {
        return i64(bytes, BYTES_USED);
    }

    public long deviceCount() {
        return i64(bytes, DEVICE_COUNT);
    }

    public int sectorSize() {
        return i32(bytes, SECTOR_SIZE);
    }

    public int nodeSize() {
        return i32(bytes, NODE_SIZE);
    }

    public ChecksumType checksumType() {
        return ChecksumType.BY_CODE.get(u16(bytes, CHECKSUM_TYPE));
    }

    public long deviceId() {
        return i64(bytes, DEVICE_ITEM);
    }

    public UUID deviceUuid() {
        return Uuids.read(bytes, DEVICE_UUID);
    }

    /** How much of this device belongs to the filesystem. */
    public long deviceSize() {
        return i64(bytes, DEVICE_SIZE);
    }

    public byte[] deviceItem() {
        return Arrays.copyOfRange(bytes, DEVICE_ITEM, DEVICE_ITEM + DEVICE_ITEM_SIZE);
    }

    public boolean has(Feature feature) {
        return isSet(feature.bit());
    }

    /** The name of a feature that is set but not among the known ones. Readers may ignore those of writers. */
    public Optional<String> featureOutside(Set<Feature> known, boolean writing) {
        for (int bit = 0; bit < (writing ? 2 : 1) * Long.SIZE; bit++) {
            if (isSet(bit)) {
                String label = (bit < Long.SIZE ? "incompat" : "compat_ro") + " bit " + bit % Long.SIZE;
                for (Feature feature : Feature.values()) {
                    if (feature.bit() == bit) {
                        label = known.contains(feature) ? null : feature.label();
                    }
                }
                if (label != null) {
                    return Optional.of(label);
                }
            }
        }
        return Optional.empty();
    }

    private boolean isSet(int bit) {
        return (i64(bytes, featureWord(bit)) >>> bit % Long.SIZE & 1) != 0;
    }

    private static int featureWord(int bit) {
        return bit < Long.SIZE ? INCOMPATIBLE_FEATURES : READ_ONLY_FEATURES;
    }

    /** The chunks that hold the chunk tree. */
    public List<Chunk> systemChunks() throws DamagedException {
        List<Chunk> chunks = new ArrayList<>();
        int end = (int) Math.min(SYSTEM_CHUNKS + u32(bytes, SYSTEM_CHUNKS_SIZE), BACKUPS);
        for (int at = SYSTEM_CHUNKS; at < end; ) {
            int body = at + TreeBlock.KEY_SIZE;
            Chunk chunk = Chunk.read(i64(bytes, at + 9), bytes, body, end - body);
            chunks.add(chunk);
            at = body + chunk.itemSize();
        }
        return chunks;
    }

    public Superblock copy() {
        return new Superblock(bytes.clone());
    }

    public void enable(Feature feature) {
        int word = featureWord(feature.bit());
        put64(bytes, word, i64(bytes, word) | 1L << feature.bit() % Long.SIZE);
    }

    public void setBytesUsed(long used) {
        put64(bytes, BYTES_USED, used);
    }

    /** For a filesystem of one device. */
    public void setDevice(long size, long allocated) {
        put64(bytes, TOTAL_BYTES, size);
        put64(bytes, DEVICE_SIZE, size);
        put64(bytes, DEVICE_USED, allocated);
    }

    public void setSystemChunks(List<Chunk> chunks) throws IOException {
        Arrays.fill(bytes, SYSTEM_CHUNKS, BACKUPS, (byte) 0);
        int at = SYSTEM_CHUNKS;
        for (Chunk chunk : chunks) {
            if (chunk.holds(Chunk.SYSTEM)) {
                byte[] item = chunk.encode(sectorSize());
                if (at + TreeBlock.KEY_SIZE + item.length > BACKUPS) {
                    throw new IOException("the superblock has no room for another system chunk");
                }
                TreeBlock.putKey(bytes, at, TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, chunk.start());
                System.arraycopy(item, 0, bytes, at + TreeBlock.KEY_SIZE, item.length);
                at += TreeBlock.KEY_SIZE + item.length;
            }
        }
        put32(bytes, SYSTEM_CHUNKS_SIZE, at - SYSTEM_CHUNKS);
    }

    /** Moves on to the generation of the root tree. The trees are: root, chunk, extent, top level, device, checksum. */
    public void advanceTo(List<BlockPointer> trees) {
        BlockPointer root = trees.get(0);
        BlockPointer chunk = trees.get(1);
        int slot = 0;
        for (int i = 0; i < BACKUP_COUNT; i++) {
            if (generation() != 0 && i64(bytes, BACKUPS + i * BACKUP_SIZE + 8) == generation()) {
                slot = (i + 1) % BACKUP_COUNT;
            }
        }
        // A UUID tree that was stale stays so, which makes the kernel rebuild it.
        if (i64(bytes, UUID_TREE_GENERATION) == generation()) {
            put64(bytes, UUID_TREE_GENERATION, root.generation());
        }
        put64(bytes, GENERATION, root.generation());
        put64(bytes, ROOT, root.address());
        bytes[ROOT_LEVEL] = (byte) root.level();
        put64(bytes, CHUNK_ROOT, chunk.address());
        put64(bytes, CHUNK_ROOT_GENERATION, chunk.generation());
        bytes[CHUNK_ROOT_LEVEL] = (byte) chunk.level();

        int backup = BACKUPS + slot * BACKUP_SIZE;
        for (int i = 0; i < trees.size(); i++) {
            put64(bytes, backup + 16 * i, trees.get(i).address());
            put64(bytes, backup + 16 * i + 8, trees.get(i).generation());
            bytes[backup + 152 + i] = (byte) trees.get(i).level();
        }
        put64(bytes, backup + 96, i64(bytes, TOTAL_BYTES));
        put64(bytes, backup + 104, bytesUsed());
        put64(bytes, backup + 112, deviceCount());
    }

    /** The copy that belongs at one of the {@link #OFFSETS}. */
    public ByteBuffer sealedFor(long offset) {
        byte[] copy = bytes.clone();
        put64(copy, OWN_OFFSET, offset);
        checksumType().newChecksummer().seal(copy);
        return ByteBuffer.wrap(copy);
    }
}
