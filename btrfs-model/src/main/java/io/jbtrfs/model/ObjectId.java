package io.jbtrfs.model;

/** Well-known first parts of keys. */
public final class ObjectId {
    public static final long ROOT_TREE = 1;
    public static final long TOP_LEVEL_SUBVOLUME = 5;
    public static final long UUID_TREE = 9;

    /** The inode number of every subvolume's top directory, and the lowest one in use. */
    public static final long TOP_DIRECTORY = 256;

    /** Higher numbers, negative as a long, are bookkeeping such as orphan items. */
    public static final long LAST_INODE = Long.MAX_VALUE - 1;

    private ObjectId() {}
}
