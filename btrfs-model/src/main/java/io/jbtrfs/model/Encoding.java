package io.jbtrfs.model;

/** A compressed format, with its code in streams and encoded I/O. LZO's framing depends on the sector size. */
public enum Encoding {
    ZLIB(1, Compression.ZLIB, 0),
    ZSTD(2, Compression.ZSTD, 0),
    LZO_4K(3, Compression.LZO, 4096),
    LZO_8K(4, Compression.LZO, 8192),
    LZO_16K(5, Compression.LZO, 16_384),
    LZO_32K(6, Compression.LZO, 32_768),
    LZO_64K(7, Compression.LZO, 65_536);

    /** The most that one compressed extent holds, stored or decoded. */
    public static final int MAX_EXTENT_SIZE = 128 * 1024;

    private static final Encoding[] ALL = values();

    private final int code;
    private final Compression compression;
    private final int sectorSize;

    Encoding(int code, Compression compression, int sectorSize) {
        this.code = code;
        this.compression = compression;
        this.sectorSize = sectorSize;
    }

    public static Encoding ofCode(long code) throws DamagedException {
        for (Encoding encoding : ALL) {
            if (encoding.code == code) {
                return encoding;
            }
        }
        throw new DamagedException("compression type " + code + " is unknown");
    }

    public static Encoding of(Compression compression, int sectorSize) throws DamagedException {
        for (Encoding encoding : ALL) {
            if (encoding.compression == compression && encoding.fits(sectorSize)) {
                return encoding;
            }
        }
        throw new DamagedException(
                "there is no encoding for " + compression + " with sectors of " + sectorSize + " bytes");
    }

    public int code() {
        return code;
    }

    public Compression compression() {
        return compression;
    }

    /** The sector size that LZO was framed for, or 0 for the others. */
    public int lzoSectorSize() {
        return sectorSize;
    }

    /** Whether a filesystem with this sector size can store the format as it is. */
    public boolean fits(int filesystemSectorSize) {
        return sectorSize == 0 || sectorSize == filesystemSectorSize;
    }
}
