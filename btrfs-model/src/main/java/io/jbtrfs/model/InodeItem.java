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
        return FileType.ofMode(LittleEndian.i32(item.buffer(), item.start() + InodeLayout.MODE));
    }

    /** Reads nothing but the transaction that last changed the inode. */
    public static long transidOf(ItemCursor item) throws DamagedException {
        item.requireSize(SIZE);
        return LittleEndian.i64(item.buffer(), item.start() + InodeLayout.TRANSID);
    }

    public static InodeItem read(ItemCursor item) throws DamagedException {
        item.requireSize(SIZE);
        byte[] bytes = item.buffer();
        int at = item.start();
        int mode = LittleEndian.i32(bytes, at + InodeLayout.MODE);
        long size = LittleEndian.i64(bytes, at + InodeLayout.FILE_SIZE);
        if (size < 0) {
            throw new DamagedException("inode " + item.objectId() + " has the size " + Long.toUnsignedString(size));
        }
        FileType type = FileType.ofMode(mode);
        return new InodeItem(
                LittleEndian.i64(bytes, at + InodeLayout.GENERATION),
                LittleEndian.i64(bytes, at + InodeLayout.TRANSID),
                size,
                LittleEndian.i32(bytes, at + InodeLayout.LINKS),
                LittleEndian.u32(bytes, at + InodeLayout.UID),
                LittleEndian.u32(bytes, at + InodeLayout.GID),
                type,
                mode & FileType.PERMISSION_BITS,
                type.isDevice()
                        ? DeviceNumber.fromInode(LittleEndian.i64(bytes, at + InodeLayout.DEVICE))
                        : DeviceNumber.NONE,
                LittleEndian.i64(bytes, at + InodeLayout.FLAGS),
                Timestamp.read(bytes, at + InodeLayout.ATIME),
                Timestamp.read(bytes, at + InodeLayout.CTIME),
                Timestamp.read(bytes, at + InodeLayout.MTIME),
                Timestamp.read(bytes, at + InodeLayout.OTIME));
    }
}
