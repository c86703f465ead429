package io.jbtrfs.image.disk;

import java.util.List;
import java.util.zip.CRC32C;

/** The algorithms that guard superblocks, tree blocks and data sectors. */
public enum ChecksumType {
    CRC32C(4),
    XXHASH(8),
    SHA256(32),
    BLAKE2(32);

    static final List<ChecksumType> BY_CODE = List.of(CRC32C, XXHASH, SHA256, BLAKE2);

    private final int size;

    ChecksumType(int size) {
        this.size = size;
    }

    public int size() {
        return size;
    }

    int code() {
        return BY_CODE.indexOf(this);
    }

    /** A new instance, for one thread. */
    public Checksummer newChecksummer() {
        return switch (this) {
            case CRC32C -> Checksummer.Castagnoli.create();
            case XXHASH -> Checksummer.XxHash.create();
            case SHA256 -> Checksummer.Sha256.create();
            case BLAKE2 -> Checksummer.Blake2.create();
        };
    }
}
