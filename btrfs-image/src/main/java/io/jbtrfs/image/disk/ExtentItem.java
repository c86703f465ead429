package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u32;
import static io.jbtrfs.model.LittleEndian.u8;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An EXTENT_ITEM or METADATA_ITEM: the reference count of an extent, and the back references that fit in with it. */
public final class ExtentItem {
    private static final int HEADER = 24;
    private static final int BLOCK_INFO = 18;
    private static final long DATA = 1;
    private static final long TREE_BLOCK = 2;
    private static final long FULL_BACKREF = 1 << 8;

    /** Simple quotas note who made an extent. It counts as no reference. */
    private static final int OWNER_NOTE = 172;

    private final Key key;
    private byte[] bytes;

    private ExtentItem(Key key, byte[] bytes) {
        this.key = key;
        this.bytes = bytes;
    }

    /** Leaves the cursor on the item, which its other back references follow. */
    public static @Nullable ExtentItem find(TreeCursor extents, long address) throws IOException {
        if (!extents.seek(address, DiskType.EXTENT_ITEM, 0)
                || extents.objectId() != address
                || extents.type() > DiskType.METADATA_ITEM) {
            return null;
        }
        extents.requireSize(HEADER);
        ExtentItem item = new ExtentItem(extents.key(), extents.body());
        int at = item.firstInline();
        while (at < item.bytes.length && (BackRef.isType(u8(item.bytes, at)) || u8(item.bytes, at) == OWNER_NOTE)) {
            at = item.after(at);
        }
        if (at != item.bytes.length) {
            throw new DamagedException("the extent item at " + address + " has malformed back references");
        }
        return item;
    }

    public static ExtentItem ofBlock(BlockPointer block, long tree) throws DamagedException {
        Key key = new Key(block.address(), DiskType.METADATA_ITEM, block.level());
        return create(key, block.generation(), TREE_BLOCK, BackRef.blockOf(tree));
    }

    public static ExtentItem ofData(long address, long size, long generation, BackRef first) throws DamagedException {
        return create(new Key(address, DiskType.EXTENT_ITEM, size), generation, DATA, first);
    }

    private static ExtentItem create(Key key, long generation, long flags, BackRef first) throws DamagedException {
        ExtentItem item = new ExtentItem(key, new byte[HEADER]);
        put64(item.bytes, 0, 1);
        put64(item.bytes, 8, generation);
        put64(item.bytes, 16, flags);
        item.setInline(first, 1);
        return item;
    }

    public Key key() {
        return key;
    }

    /** Borrowed. */
    public byte[] bytes() {
        return bytes;
    }

    public long references() {
        return i64(bytes, 0);
    }

    public void setReferences(long count) {
        put64(bytes, 0, count);
    }

    public long generation() {
        return i64(bytes, 8);
    }

    /** Of a tree block. */
    public int level() {
        return key.type() == DiskType.METADATA_ITEM ? (int) key.offset() : u8(bytes, HEADER + BLOCK_INFO - 1);
    }

    public boolean isData() {
        return (i64(bytes, 16) & TREE_BLOCK) == 0;
    }

    /** Whether what this block points at knows it by its address, and not by its owner. */
    public boolean refersByAddress() {
        return (i64(bytes, 16) & FULL_BACKREF) != 0;
    }

    public void markRefersByAddress() {
        put64(bytes, 16, i64(bytes, 16) | FULL_BACKREF);
    }

    public List<BackRef> inlineReferences() {
        List<BackRef> references = new ArrayList<>();
        for (int at = firstInline(); at < bytes.length; at = after(at)) {
            if (u8(bytes, at) != OWNER_NOTE) {
                references.add(referenceAt(at));
            }
        }
        return references;
    }

    /** 0 if it is not inline. */
    public long inlineCount(BackRef reference) {
        int at = indexOf(reference);
        return at < 0 ? 0 : countAt(at);
    }

    /** Whether some references are items of their own. */
    public boolean hasOverflowed() {
        long inline = 0;
        for (int at = firstInline(); at < bytes.length; at = after(at)) {
            inline += countAt(at);
        }
        return inline < references();
    }

    public int sizeWith(BackRef reference) {
        return bytes.length + inlineSize(reference.type());
    }

    /** Adds, changes or, with a count of 0, removes an inline reference. The total is left to the caller. */
    public void setInline(BackRef reference, long count) throws DamagedException {
        int found = indexOf(reference);
        int from = found >= 0 ? found : placeFor(reference);
        int to = found >= 0 ? after(found) : from;
        int size = count == 0 ? 0 : inlineSize(reference.type());
        byte[] changed = Arrays.copyOf(bytes, bytes.length - (to - from) + size);
        System.arraycopy(bytes, to, changed, from + size, bytes.length - to);
        if (count != 0) {
            byte[] body = reference.body(count);
            changed[from] = (byte) reference.type();
            put64(changed, from + 1, reference.holder());
            System.arraycopy(body, 0, changed, from + size - body.length, body.length);
        }
        bytes = changed;
    }

    /** Types ascend, and within a type the key offsets descend. */
    private int placeFor(BackRef reference) {
        int at = firstInline();
        long rank = at < bytes.length ? reference.keyOffset() : 0;
        while (at < bytes.length
                && (u8(bytes, at) < reference.type()
                        || (u8(bytes, at) == reference.type()
                                && Long.compareUnsigned(referenceAt(at).keyOffset(), rank) > 0))) {
            at = after(at);
        }
        return at;
    }

    private int indexOf(BackRef reference) {
        for (int at = firstInline(); at < bytes.length; at = after(at)) {
            if (i64(bytes, at + 1) == reference.holder() && referenceAt(at).matches(reference)) {
                return at;
            }
        }
        return -1;
    }

    private BackRef referenceAt(int at) {
        int type = u8(bytes, at);
        return type == DiskType.EXTENT_DATA_REF
                ? BackRef.readData(bytes, at + 1)
                : new BackRef(type, i64(bytes, at + 1), 0, 0);
    }

    private long countAt(int at) {
        return BackRef.bodySize(u8(bytes, at)) == 0 ? 1 : u32(bytes, after(at) - Integer.BYTES);
    }

    private int firstInline() {
        return key.type() == DiskType.EXTENT_ITEM && !isData() ? HEADER + BLOCK_INFO : HEADER;
    }

    private int after(int at) {
        return at + inlineSize(u8(bytes, at));
    }

    private static int inlineSize(int type) {
        return 1 + BackRef.bodySize(type) + (type == DiskType.EXTENT_DATA_REF ? 0 : Long.BYTES);
    }
}
