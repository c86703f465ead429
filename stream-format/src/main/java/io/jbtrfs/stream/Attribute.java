package io.jbtrfs.stream;

import org.jspecify.annotations.Nullable;

/** Each attribute's number on the wire, its width, and the first version that sends it. */
enum Attribute {
    UUID(1, 16, 1),
    CTRANSID(2, 8, 1),
    INO(3, 8, 1),
    SIZE(4, 8, 1),
    MODE(5, 8, 1),
    UID(6, 8, 1),
    GID(7, 8, 1),
    RDEV(8, 8, 1),
    CTIME(9, 12, 1),
    MTIME(10, 12, 1),
    ATIME(11, 12, 1),
    OTIME(12, 12, 2),
    XATTR_NAME(13, 1),
    XATTR_DATA(14, 1),
    PATH(15, 1),
    PATH_TO(16, 1),
    PATH_LINK(17, 1),
    FILE_OFFSET(18, 8, 1),
    DATA(19, 1),
    CLONE_UUID(20, 16, 1),
    CLONE_CTRANSID(21, 8, 1),
    CLONE_PATH(22, 1),
    CLONE_OFFSET(23, 8, 1),
    CLONE_LEN(24, 8, 1),
    FALLOCATE_MODE(25, 4, 2),
    FILEATTR(26, 8, 2),
    UNENCODED_FILE_LEN(27, 8, 2),
    UNENCODED_LEN(28, 8, 2),
    UNENCODED_OFFSET(29, 8, 2),
    COMPRESSION(30, 4, 2),
    ENCRYPTION(31, 4, 2),
    VERITY_ALGORITHM(32, 1, 3),
    VERITY_BLOCK_SIZE(33, 4, 3),
    VERITY_SALT_DATA(34, 3),
    VERITY_SIG_DATA(35, 3);

    static final int ANY_WIDTH = -1;
    static final int HIGHEST_CODE = 35;

    private static final Attribute[] IN_CODE_ORDER = values();

    final int code;
    final int width;
    final int since;

    Attribute(int code, int since) {
        this(code, ANY_WIDTH, since);
    }

    Attribute(int code, int width, int since) {
        this.code = code;
        this.width = width;
        this.since = since;
    }

    static @Nullable Attribute ofCode(int code) {
        return code >= 1 && code <= HIGHEST_CODE ? IN_CODE_ORDER[code - 1] : null;
    }
}
