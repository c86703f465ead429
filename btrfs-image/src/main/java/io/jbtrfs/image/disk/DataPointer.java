package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemType;
import org.jspecify.annotations.Nullable;

/** The extent that a file extent item keeps alive, preallocated ones too. */
public record DataPointer(long address, long inode, long offset) {
    public static final int ITEM_SIZE = 53;

    /** Null for a node, for any other item, and for inline data and holes. */
    public static @Nullable DataPointer in(TreeBlock leaf, int slot) throws DamagedException {
        if (leaf.level() > 0 || leaf.type(slot) != ItemType.EXTENT_DATA) {
            return null;
        }
        return read(leaf.bytes(), leaf.bodyAt(slot), leaf.bodySize(slot), leaf.objectId(slot), leaf.offset(slot));
    }

    /** Of a file extent item. Null for inline data and holes. */
    public static @Nullable DataPointer at(TreeCursor item) throws DamagedException {
        return read(item.buffer(), item.start(), item.size(), item.objectId(), item.offset());
    }

    private static @Nullable DataPointer read(byte[] bytes, int at, int size, long inode, long position)
            throws DamagedException {
        if (size > 20 && bytes[at + 20] == 0) {
            return null;
        }
        if (size != ITEM_SIZE) {
            throw new DamagedException("an extent of inode " + inode + " has a malformed item");
        }
        long address = i64(bytes, at + 21);
        return address == 0 ? null : new DataPointer(address, inode, position - i64(bytes, at + 37));
    }
}
