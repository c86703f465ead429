package io.jbtrfs.model;

/** How an extent is stored, with its code in a file extent item. */
public enum Compression {
    NONE(0),
    ZLIB(1),
    LZO(2),
    ZSTD(3);

    private final int code;

    Compression(int code) {
        this.code = code;
    }

    public static Compression ofCode(int code) throws DamagedException {
        return switch (code) {
            case 0 -> NONE;
            case 1 -> ZLIB;
            case 2 -> LZO;
            case 3 -> ZSTD;
            default -> throw new DamagedException("an extent has the unknown compression type " + code);
        };
    }

    public int code() {
        return code;
    }
}
