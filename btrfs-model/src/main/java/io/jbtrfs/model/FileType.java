package io.jbtrfs.model;

import java.util.Locale;

/** The kinds of inode, with their bits in a mode. */
public enum FileType {
    FIFO(0010000),
    CHARACTER_DEVICE(0020000),
    DIRECTORY(0040000),
    BLOCK_DEVICE(0060000),
    REGULAR(0100000),
    SYMLINK(0120000),
    SOCKET(0140000);

    public static final int PERMISSION_BITS = 07777;
    private static final int TYPE_BITS = 0170000;
    private static final FileType[] ALL = values();

    private final int bits;

    FileType(int bits) {
        this.bits = bits;
    }

    public static FileType ofMode(long mode) throws DamagedException {
        for (FileType type : ALL) {
            if (type.bits == (mode & TYPE_BITS)) {
                return type;
            }
        }
        throw new DamagedException("mode 0" + Long.toOctalString(mode) + " is of no known file type");
    }

    public int modeBits() {
        return bits;
    }

    public boolean isDevice() {
        return this == CHARACTER_DEVICE || this == BLOCK_DEVICE;
    }

    /** In words, such as "block device". */
    public String label() {
        return this == REGULAR ? "file" : name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
