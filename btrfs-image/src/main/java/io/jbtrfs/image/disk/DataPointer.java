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
        byte[] bytes = leaf.bytes();
        int at = leaf.bodyAt(slot);
        if (leaf.bodySize(slot) > 20 && bytes[at + 20] == 0) {
            return null;
        }
        if (leaf.bodySize(slot) != ITEM_SIZE) {
            throw new DamagedException("an extent of inode " + leaf.objectId(slot) + " has a malformed item");
        }
        long address = i64(bytes, at + 21);
        return address == 0
                ? null
                : new DataPointer(address, leaf.objectId(slot), leaf.offset(slot) - i64(bytes, at + 37));
    }
}
