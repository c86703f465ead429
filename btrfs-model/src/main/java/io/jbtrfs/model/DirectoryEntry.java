package io.jbtrfs.model;

import java.util.ArrayList;
import java.util.List;

/** An entry of a DIR_ITEM, DIR_INDEX or XATTR_ITEM, which share a layout. Only an xattr has a value. */
public record DirectoryEntry(long target, boolean isSubvolume, Bytes name, Bytes value) {
    private static final int HEADER = 30;
    private static final int DIRECTORY_TYPE = 2;

    /** Every entry of the item: those whose names hash alike share one. */
    public static List<DirectoryEntry> readAll(ItemCursor item) throws DamagedException {
        List<DirectoryEntry> entries = new ArrayList<>(1);
        byte[] bytes = item.buffer();
        for (int used = 0; used < item.size(); ) {
            item.requireSize((long) used + HEADER);
            int at = item.start() + used;
            int valueLength = LittleEndian.u16(bytes, at + 25);
            int nameLength = LittleEndian.u16(bytes, at + 27);
            used += HEADER + nameLength + valueLength;
            item.requireSize(used);
            entries.add(new DirectoryEntry(
                    LittleEndian.i64(bytes, at),
                    pointsToSubvolume(bytes, at),
                    Bytes.copyOf(bytes, at + HEADER, nameLength),
                    Bytes.copyOf(bytes, at + HEADER + nameLength, valueLength)));
        }
        return entries;
    }

    /** What a DIR_INDEX item points to: an inode number, or 0 for a nested subvolume. */
    public static long inodeOf(ItemCursor item) throws DamagedException {
        item.requireSize(HEADER);
        return pointsToSubvolume(item.buffer(), item.start()) ? 0 : LittleEndian.i64(item.buffer(), item.start());
    }

    /** The transaction in which a DIR_INDEX item got its name. */
    public static long transidOf(ItemCursor item) throws DamagedException {
        item.requireSize(HEADER);
        return LittleEndian.i64(item.buffer(), item.start() + 17);
    }

    /** Whether a DIR_INDEX item points to a directory of the same subvolume. */
    public static boolean isDirectory(ItemCursor item) throws DamagedException {
        return inodeOf(item) != 0 && item.buffer()[item.start() + HEADER - 1] == DIRECTORY_TYPE;
    }

    private static boolean pointsToSubvolume(byte[] bytes, int at) {
        return LittleEndian.u8(bytes, at + 8) == ItemType.ROOT_ITEM;
    }
}
