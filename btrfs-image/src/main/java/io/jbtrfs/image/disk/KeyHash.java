package io.jbtrfs.image.disk;

import io.jbtrfs.model.Bytes;

/** The hashes that serve as key offsets. They are bare CRC-32C registers with seeds that the JDK cannot set. */
public final class KeyHash {
    private static final int[] TABLE = table();

    private KeyHash() {}

    /** For a DIR_ITEM or XATTR_ITEM. */
    public static long ofName(Bytes name) {
        return update(0xFFFF_FFFE, name);
    }

    /** For an INODE_EXTREF. */
    public static long ofLink(long directory, Bytes name) {
        return update((int) directory, name);
    }

    static long ofDataRef(long root, long inode, long offset) {
        return Integer.toUnsignedLong(update(-1, root)) << 31
                ^ Integer.toUnsignedLong(update(update(-1, inode), offset));
    }

    private static long update(int seed, Bytes bytes) {
        int register = seed;
        for (int i = 0; i < bytes.length(); i++) {
            register = TABLE[(register ^ bytes.at(i)) & 0xFF] ^ register >>> 8;
        }
        return Integer.toUnsignedLong(register);
    }

    private static int update(int seed, long word) {
        int register = seed;
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            register = TABLE[(register ^ (int) (word >>> shift)) & 0xFF] ^ register >>> 8;
        }
        return register;
    }

    private static int[] table() {
        int[] table = new int[256];
        for (int i = 0; i < table.length; i++) {
            int entry = i;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                entry = entry >>> 1 ^ ((entry & 1) == 0 ? 0 : 0x82F6_3B78);
            }
            table[i] = entry;
        }
        return table;
    }
}
