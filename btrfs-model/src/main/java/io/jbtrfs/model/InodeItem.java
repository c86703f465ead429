package io.jbtrfs.model;

/** An inode's fixed fields. {@code permissions} is the mode without its type bits. */
public record InodeItem(
        long generation,
        long transid,
        long size,
        int links,
        long uid,
        long gid,
        FileType type,
        int permissions,
        DeviceNumber device,
        long flags,
        Timestamp atime,
        Timestamp ctime,
        Timestamp mtime,
        Timestamp otime) {
    public static final int SIZE = 160;

    /** Reads nothing but the type. */
    public static FileType typeOf(ItemCursor item) throws DamagedException {
        item.requireSize(SIZE);
        return FileType.ofMode(LittleEndian.i32(item.buffer(), item.start() + 52));
    }

    /** Reads nothing but the transaction that last changed the inode. */
    public static long transidOf(ItemCursor item) throws DamagedException {
        item.requireSize(SIZE);
        return LittleEndian.i64(item.buffer(), item.start() + 8);
    }

    public static InodeItem read(ItemCursor item) throws DamagedException {
        item.requireSize(SIZE);
        byte[] bytes = item.buffer();
        int at = item.start();
        int mode = LittleEndian.i32(bytes, at + 52);
        long size = LittleEndian.i64(bytes, at + 16);
        if (size < 0) {
            throw new DamagedException("inode " + item.objectId() + " has the size " + Long.toUnsignedString(size));
        }
        FileType type = FileType.ofMode(mode);
        return new InodeItem(
                LittleEndian.i64(bytes, at),
                LittleEndian.i64(bytes, at + 8),
                size,
                LittleEndian.i32(bytes, at + 40),
                LittleEndian.u32(bytes, at + 44),
                LittleEndian.u32(bytes, at + 48),
                type,
                mode & FileType.PERMISSION_BITS,
                type.isDevice() ? DeviceNumber.fromInode(LittleEndian.i64(bytes, at + 56)) : DeviceNumber.NONE,
                LittleEndian.i64(bytes, at + 64),
                Timestamp.read(bytes, at + 112),
                Timestamp.read(bytes, at + 124),
                Timestamp.read(bytes, at + 136),
                Timestamp.read(bytes, at + 148));
    }
}
