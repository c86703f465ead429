package io.jbtrfs.image.disk;

/** The key types that only matter without the kernel. The others are in {@link ItemType}. */
public final class DiskType {
    public static final int ORPHAN_ITEM = 48;
    public static final int EXTENT_CHECKSUM = 128;
    public static final int EXTENT_ITEM = 168;
    public static final int METADATA_ITEM = 169;
    public static final int TREE_BLOCK_REF = 176;
    public static final int EXTENT_DATA_REF = 178;
    public static final int SHARED_BLOCK_REF = 182;
    public static final int SHARED_DATA_REF = 184;
    public static final int BLOCK_GROUP_ITEM = 192;
    public static final int FREE_SPACE_INFO = 198;
    public static final int FREE_SPACE_EXTENT = 199;
    public static final int FREE_SPACE_BITMAP = 200;
    public static final int DEVICE_EXTENT = 204;
    public static final int DEVICE_ITEM = 216;
    public static final int CHUNK_ITEM = 228;
    public static final int BALANCE_ITEM = 248;
    public static final int DEVICE_REPLACE = 250;

    private DiskType() {}
}
