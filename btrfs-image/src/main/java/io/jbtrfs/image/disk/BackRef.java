package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u32;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemCursor;

/**
 * Who refers to an extent.
 *
 * @param holder the tree that owns the referring block, or for the shared types, that block's address
 * @param inode only for an EXTENT_DATA_REF
 * @param offset only for an EXTENT_DATA_REF: where in the file the extent's first byte would be
 */
public record BackRef(int type, long holder, long inode, long offset) {
    public static BackRef blockOf(long tree) {
        return new BackRef(DiskType.TREE_BLOCK_REF, tree, 0, 0);
    }

    public static BackRef dataOf(long tree, long inode, long offset) {
        return new BackRef(DiskType.EXTENT_DATA_REF, tree, inode, offset);
    }

    /** From a block whose references go by its address. */
    public static BackRef sharedBy(TreeBlock parent) {
        int type = parent.level() == 0 ? DiskType.SHARED_DATA_REF : DiskType.SHARED_BLOCK_REF;
        return new BackRef(type, parent.address(), 0, 0);
    }

    /** From one that is an item of its own. */
    public static BackRef read(ItemCursor item) throws DamagedException {
        item.requireSize(bodySize(item.type()));
        return item.type() == DiskType.EXTENT_DATA_REF
                ? readData(item.buffer(), item.start())
                : new BackRef(item.type(), item.offset(), 0, 0);
    }

    static BackRef readData(byte[] bytes, int at) {
        return dataOf(i64(bytes, at), i64(bytes, at + 8), i64(bytes, at + 16));
    }

    public static boolean isType(int type) {
        return type == DiskType.TREE_BLOCK_REF
                || type == DiskType.EXTENT_DATA_REF
                || type == DiskType.SHARED_BLOCK_REF
                || type == DiskType.SHARED_DATA_REF;
    }

    /** Bodies end in a count, unless they are empty: a tree refers to a block only once. */
    static int bodySize(int type) {
        return type == DiskType.EXTENT_DATA_REF ? 28 : type == DiskType.SHARED_DATA_REF ? 4 : 0;
    }

    /** How many references an item of its own stands for. */
    public static long countIn(ItemCursor item) {
        int size = bodySize(item.type());
        return size == 0 ? 1 : u32(item.buffer(), item.start() + size - Integer.BYTES);
    }

    /** Its rank among inline references, and its key offset as an item unless another has taken that. */
    public long keyOffset() {
        return type == DiskType.EXTENT_DATA_REF ? KeyHash.ofDataRef(holder, inode, offset) : holder;
    }

    public byte[] body(long count) throws DamagedException {
        byte[] body = new byte[bodySize(type)];
        if (count < 1 || count > (body.length == 0 ? 1 : 0xFFFF_FFFFL)) {
            throw new DamagedException("a back reference would be counted " + count + " times");
        }
        if (type == DiskType.EXTENT_DATA_REF) {
            put64(body, 0, holder);
            put64(body, 8, inode);
            put64(body, 16, offset);
        }
        if (body.length > 0) {
            put32(body, body.length - Integer.BYTES, (int) count);
        }
        return body;
    }

    public boolean matches(BackRef other) {
        return type == other.type && holder == other.holder && inode == other.inode && offset == other.offset;
    }
}
