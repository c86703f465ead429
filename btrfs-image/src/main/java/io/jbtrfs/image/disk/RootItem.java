package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u8;
import static io.jbtrfs.model.RootItemLayout.ADDRESS;
import static io.jbtrfs.model.RootItemLayout.BYTES_USED;
import static io.jbtrfs.model.RootItemLayout.CTIME;
import static io.jbtrfs.model.RootItemLayout.CTRANSID;
import static io.jbtrfs.model.RootItemLayout.DROP_LEVEL;
import static io.jbtrfs.model.RootItemLayout.DROP_PROGRESS;
import static io.jbtrfs.model.RootItemLayout.FLAGS;
import static io.jbtrfs.model.RootItemLayout.GENERATION;
import static io.jbtrfs.model.RootItemLayout.GENERATION_V2;
import static io.jbtrfs.model.RootItemLayout.LAST_SNAPSHOT;
import static io.jbtrfs.model.RootItemLayout.LEVEL;
import static io.jbtrfs.model.RootItemLayout.OTIME;
import static io.jbtrfs.model.RootItemLayout.OTRANSID;
import static io.jbtrfs.model.RootItemLayout.OWN_UUID;
import static io.jbtrfs.model.RootItemLayout.PARENT_UUID;
import static io.jbtrfs.model.RootItemLayout.RECEIVED_UUID;
import static io.jbtrfs.model.RootItemLayout.REFS;
import static io.jbtrfs.model.RootItemLayout.RTIME;
import static io.jbtrfs.model.RootItemLayout.RTRANSID;
import static io.jbtrfs.model.RootItemLayout.SEND_TIME;
import static io.jbtrfs.model.RootItemLayout.STRANSID;
import static io.jbtrfs.model.RootItemLayout.TOP_DIRECTORY;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.InodeLayout;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Uuids;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A tree's entry in the root tree. The setters are for a writer's own {@link #copy}. */
public final class RootItem {
    private static final int SIZE = 439;
    private static final int OLD_SIZE = GENERATION_V2;

    private static final long READ_ONLY = 1;

    /** In the embedded inode. Without it, the root's flags are leftovers of an old kernel. */
    private static final long FLAGS_ARE_VALID = 1L << 31;

    private final long id;
    private final long keyOffset;
    private final byte[] bytes;

    private RootItem(long id, long keyOffset, byte[] bytes) {
        this.id = id;
        this.keyOffset = keyOffset;
        this.bytes = bytes;
    }

    public static RootItem read(ItemCursor item) throws DamagedException {
        item.requireSize(OLD_SIZE);
        byte[] bytes = new byte[SIZE];
        System.arraycopy(item.buffer(), item.start(), bytes, 0, Math.min(SIZE, item.size()));
        if (i64(bytes, GENERATION_V2) != i64(bytes, GENERATION)) {
            Arrays.fill(bytes, OLD_SIZE, SIZE, (byte) 0);
            put64(bytes, GENERATION_V2, i64(bytes, GENERATION));
        }
        if (TreeId.isSubvolume(item.objectId()) && (i64(bytes, InodeLayout.FLAGS) & FLAGS_ARE_VALID) == 0) {
            put64(bytes, InodeLayout.FLAGS, i64(bytes, InodeLayout.FLAGS) | FLAGS_ARE_VALID);
            put64(bytes, FLAGS, 0);
        }
        return new RootItem(item.objectId(), item.offset(), bytes);
    }

    /** For a new tree of one block. */
    public static RootItem blank(long id, long keyOffset, int nodeSize) {
        byte[] bytes = new byte[SIZE];
        put64(bytes, InodeLayout.GENERATION, 1);
        put64(bytes, InodeLayout.FILE_SIZE, 3);
        put64(bytes, InodeLayout.DATA_BYTES, nodeSize);
        put32(bytes, InodeLayout.LINKS, 1);
        put32(bytes, InodeLayout.MODE, FileType.DIRECTORY.modeBits() | 0755);
        put64(bytes, InodeLayout.FLAGS, FLAGS_ARE_VALID);
        put64(
                bytes,
                TOP_DIRECTORY,
                TreeId.isSubvolume(id) || id == TreeId.DATA_RELOCATION ? ObjectId.TOP_DIRECTORY : 0);
        put64(bytes, BYTES_USED, nodeSize);
        put32(bytes, REFS, 1);
        return new RootItem(id, keyOffset, bytes);
    }

    public RootItem copy() {
        return new RootItem(id, keyOffset, bytes.clone());
    }

    public byte[] encode() {
        return bytes.clone();
    }

    public long id() {
        return id;
    }

    /** Blocks of this generation or older came from the tree that this is a snapshot of. */
    public long keyOffset() {
        return keyOffset;
    }

    public BlockPointer pointer() {
        return new BlockPointer(i64(bytes, ADDRESS), u8(bytes, LEVEL), i64(bytes, GENERATION));
    }

    public long treeBytes() {
        return i64(bytes, BYTES_USED);
    }

    public boolean isReadOnly() {
        return (i64(bytes, FLAGS) & READ_ONLY) != 0;
    }

    /** False once it is deleted, and while it is a draft. */
    public boolean isLinked() {
        return i32(bytes, REFS) != 0;
    }

    /** Whether the kernel has begun to free it, so that parts of the tree lead nowhere. */
    public boolean isHalfDropped() {
        return i64(bytes, DROP_PROGRESS) != 0;
    }

    /** Of a tree that is half dropped: the first key that the kernel has not freed. */
    public Key dropProgress() {
        return new Key(i64(bytes, DROP_PROGRESS), u8(bytes, DROP_PROGRESS + 8), i64(bytes, DROP_PROGRESS + 9));
    }

    /** The level of the node that has that key. */
    public int dropLevel() {
        return u8(bytes, DROP_LEVEL);
    }

    public void clearDropProgress() {
        Arrays.fill(bytes, DROP_PROGRESS, LEVEL, (byte) 0);
    }

    public UUID uuid() {
        return Uuids.read(bytes, OWN_UUID);
    }

    public @Nullable UUID parentUuid() {
        return Uuids.readOptional(bytes, PARENT_UUID);
    }

    public @Nullable UUID receivedUuid() {
        return Uuids.readOptional(bytes, RECEIVED_UUID);
    }

    public long ctransid() {
        return i64(bytes, CTRANSID);
    }

    /** What the clock read when an inode last changed. */
    public Timestamp lastStamp() {
        return Timestamp.read(bytes, CTIME);
    }

    public Subvolume describe(HostPath location, Name name) {
        UUID received = receivedUuid();
        return new Subvolume(
                location,
                name,
                id,
                uuid(),
                parentUuid(),
                isReadOnly(),
                i64(bytes, GENERATION),
                ctransid(),
                i64(bytes, OTRANSID),
                Timestamp.read(bytes, OTIME),
                received == null
                        ? null
                        : new Subvolume.Receipt(
                                received, i64(bytes, STRANSID), i64(bytes, RTRANSID), Timestamp.read(bytes, RTIME)));
    }

    public void setPointer(BlockPointer root) {
        put64(bytes, ADDRESS, root.address());
        bytes[LEVEL] = (byte) root.level();
        put64(bytes, GENERATION, root.generation());
        put64(bytes, GENERATION_V2, root.generation());
    }

    public void setTreeBytes(long size) {
        put64(bytes, BYTES_USED, Math.max(0, size));
    }

    public void setLastSnapshot(long generation) {
        put64(bytes, LAST_SNAPSHOT, generation);
    }

    public void setLinked(boolean linked) {
        put32(bytes, REFS, linked ? 1 : 0);
    }

    public void makeReadOnly() {
        put64(bytes, FLAGS, i64(bytes, FLAGS) | READ_ONLY);
    }

    /** Gives it a new UUID. */
    public void markCreated(long generation, Timestamp now) {
        Uuids.write(bytes, OWN_UUID, UUID.randomUUID());
        put64(bytes, OTRANSID, generation);
        now.write(bytes, OTIME);
        markChanged(generation, now);
    }

    public void markChanged(long generation, Timestamp now) {
        put64(bytes, CTRANSID, generation);
        now.write(bytes, CTIME);
    }

    public void setParentUuid(@Nullable UUID parent) {
        Uuids.write(bytes, PARENT_UUID, parent);
    }

    public void markReceived(Subvolume.Receipt receipt) {
        Uuids.write(bytes, RECEIVED_UUID, receipt.uuid());
        put64(bytes, STRANSID, receipt.stransid());
        put64(bytes, RTRANSID, receipt.rtransid());
        receipt.rtime().write(bytes, RTIME);
    }

    /** Takes over what a read-only snapshot keeps of its source: the last change, and the receipt of a read-only one. */
    public void inheritHistory(RootItem source) {
        System.arraycopy(source.bytes, RECEIVED_UUID, bytes, RECEIVED_UUID, OTRANSID - RECEIVED_UUID);
        System.arraycopy(source.bytes, STRANSID, bytes, STRANSID, OTIME - STRANSID);
        System.arraycopy(source.bytes, SEND_TIME, bytes, SEND_TIME, SIZE - SEND_TIME);
        if (!source.isReadOnly()) {
            markReceived(new Subvolume.Receipt(new UUID(0, 0), 0, 0, Timestamp.ZERO));
        }
    }
}
