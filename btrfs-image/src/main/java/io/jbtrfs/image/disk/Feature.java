package io.jbtrfs.image.disk;

import java.util.Locale;

/** The superblock's feature bits. */
public enum Feature {
    MIXED_BACKREF(0),
    DEFAULT_SUBVOL(1),
    MIXED_GROUPS(2),
    COMPRESS_LZO(3),
    COMPRESS_ZSTD(4),
    BIG_METADATA(5),
    EXTENDED_IREF(6),
    RAID56(7),
    SKINNY_METADATA(8),
    NO_HOLES(9),
    METADATA_UUID(10),
    RAID1C34(11),
    ZONED(12),
    EXTENT_TREE_V2(13),
    RAID_STRIPE_TREE(14),
    SIMPLE_QUOTA(16),
    REMAP_TREE(17),
    FREE_SPACE_TREE(64),
    FREE_SPACE_TREE_VALID(65),
    VERITY(66),
    BLOCK_GROUP_TREE(67);

    /** Counted through the incompatible flags, and on through those that only concern writers. */
    private final int bit;

    Feature(int bit) {
        this.bit = bit;
    }

    int bit() {
        return bit;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
