package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put16;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u16;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.ItemType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Makes and edits the items that hold several named entries back to back. */
public enum PackedEntries {
    /** DIR_ITEM, DIR_INDEX and XATTR_ITEM. */
    DIRECTORY(30, 27),
    INODE_REF(10, 8),
    INODE_EXTREF(18, 16);

    private static final int VALUE_LENGTH = 25;
    private static final int ENTRY_TYPE = 29;
    private static final int XATTR = 8;

    private final int header;
    private final int nameLengthAt;

    PackedEntries(int header, int nameLengthAt) {
        this.header = header;
        this.nameLengthAt = nameLengthAt;
    }

    public static byte[] inodeEntry(long inode, FileType type, long generation, Bytes name) {
        int code = switch (type) {
            case REGULAR -> 1;
            case DIRECTORY -> 2;
            case CHARACTER_DEVICE -> 3;
            case BLOCK_DEVICE -> 4;
            case FIFO -> 5;
            case SOCKET -> 6;
            case SYMLINK -> 7;
        };
        byte[] entry = DIRECTORY.blank(name, 0);
        TreeBlock.putKey(entry, 0, inode, ItemType.INODE_ITEM, 0);
        put64(entry, TreeBlock.KEY_SIZE, generation);
        entry[ENTRY_TYPE] = (byte) code;
        return entry;
    }

    public static byte[] subvolumeEntry(long subvolume, long generation, Bytes name) {
        byte[] entry = inodeEntry(subvolume, FileType.DIRECTORY, generation, name);
        TreeBlock.putKey(entry, 0, subvolume, ItemType.ROOT_ITEM, -1);
        return entry;
    }

    public static byte[] xattr(Bytes name, Bytes value, long generation) {
        byte[] entry = DIRECTORY.blank(name, value.length());
        put64(entry, TreeBlock.KEY_SIZE, generation);
        put16(entry, VALUE_LENGTH, value.length());
        entry[ENTRY_TYPE] = XATTR;
        value.writeTo(ByteBuffer.wrap(entry).position(entry.length - value.length()));
        return entry;
    }

    public static byte[] reference(long index, Bytes name) {
        byte[] entry = INODE_REF.blank(name, 0);
        put64(entry, 0, index);
        return entry;
    }

    public static byte[] extendedReference(long directory, long index, Bytes name) {
        byte[] entry = INODE_EXTREF.blank(name, 0);
        put64(entry, 0, directory);
        put64(entry, 8, index);
        return entry;
    }

    private byte[] blank(Bytes name, int valueLength) {
        byte[] entry = new byte[header + name.length() + valueLength];
        put16(entry, nameLengthAt, name.length());
        for (int i = 0; i < name.length(); i++) {
            entry[header + i] = name.at(i);
        }
        return entry;
    }

    public static byte[] join(byte @Nullable [] item, byte[] entry) {
        if (item == null) {
            return entry;
        }
        byte[] joined = Arrays.copyOf(item, item.length + entry.length);
        System.arraycopy(entry, 0, joined, item.length, entry.length);
        return joined;
    }

    /** Where an entry starts, or -1. The directory only matters in an INODE_EXTREF. */
    public int find(byte[] item, long directory, Bytes name) throws DamagedException {
        for (int at = 0, next; at < item.length; at = next) {
            next = end(item, at);
            boolean same = u16(item, at + nameLengthAt) == name.length()
                    && (this != INODE_EXTREF || i64(item, at) == directory);
            for (int i = 0; same && i < name.length(); i++) {
                same = item[at + header + i] == name.at(i);
            }
            if (same) {
                return at;
            }
        }
        return -1;
    }

    /** The DIR_INDEX number in a reference. */
    public long indexAt(byte[] item, int at) {
        return i64(item, at + nameLengthAt - Long.BYTES);
    }

    public byte[] without(byte[] item, int at) throws DamagedException {
        int end = end(item, at);
        byte[] rest = Arrays.copyOf(item, item.length - (end - at));
        System.arraycopy(item, end, rest, at, item.length - end);
        return rest;
    }

    private int end(byte[] item, int at) throws DamagedException {
        int end = at + header;
        if (end <= item.length) {
            end += u16(item, at + nameLengthAt) + (this == DIRECTORY ? u16(item, at + VALUE_LENGTH) : 0);
        }
        if (end > item.length) {
            throw new DamagedException("a name reaches past the end of its item");
        }
        return end;
    }
}
