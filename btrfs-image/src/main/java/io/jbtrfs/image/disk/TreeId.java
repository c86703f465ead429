package io.jbtrfs.image.disk;

import io.jbtrfs.model.ObjectId;

/** The ids of the trees that are not subvolumes, and the first parts of the keys that name no object of their own. */
public final class TreeId {
    public static final long ROOT = ObjectId.ROOT_TREE;
    public static final long EXTENT = 2;
    public static final long CHUNK = 3;
    public static final long DEVICE = 4;
    public static final long CHECKSUM = 7;
    public static final long QUOTA = 8;
    public static final long UUID = ObjectId.UUID_TREE;
    public static final long FREE_SPACE = 10;
    public static final long BLOCK_GROUP = 11;
    public static final long RELOCATION = -8;
    public static final long DATA_RELOCATION = -9;

    public static final long FIRST_SUBVOLUME = 256;
    public static final long ROOT_TREE_DIRECTORY = 6;
    public static final long DEVICE_ITEMS = 1;
    public static final long CHUNK_ITEMS = 256;
    public static final long BALANCE_ITEMS = -4;
    public static final long ORPHAN_ITEMS = -5;
    public static final long CHECKSUM_ITEMS = -10;
    public static final long SPACE_CACHE_ITEMS = -11;

    private TreeId() {}

    public static boolean isSubvolume(long id) {
        return id == ObjectId.TOP_LEVEL_SUBVOLUME || id >= FIRST_SUBVOLUME;
    }
}
