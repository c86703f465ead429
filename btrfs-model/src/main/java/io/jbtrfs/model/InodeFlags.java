package io.jbtrfs.model;

/** The bits of an inode item's flags, which is also how FILEATTR carries them. */
public final class InodeFlags {
    public static final long NODATASUM = 1;
    public static final long NODATACOW = 1 << 1;
    public static final long NOCOMPRESS = 1 << 3;
    public static final long PREALLOC = 1 << 4;
    public static final long SYNC = 1 << 5;
    public static final long IMMUTABLE = 1 << 6;
    public static final long APPEND = 1 << 7;
    public static final long NODUMP = 1 << 8;
    public static final long NOATIME = 1 << 9;
    public static final long DIRSYNC = 1 << 10;
    public static final long COMPRESS = 1 << 11;

    /** The flags that forbid changes. */
    public static final long LOCKS = IMMUTABLE | APPEND;

    /** The chattr flags that a replica can be given. The compression flags travel as an xattr instead. */
    public static final long REPLICATED = NODATACOW | SYNC | LOCKS | NODUMP | NOATIME | DIRSYNC;

    private InodeFlags() {}
}
