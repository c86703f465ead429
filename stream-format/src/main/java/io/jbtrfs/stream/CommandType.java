package io.jbtrfs.stream;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Each command's number on the wire, and the first version that has it. */
enum CommandType {
    SUBVOL(1, 1),
    SNAPSHOT(2, 1),
    MKFILE(3, 1),
    MKDIR(4, 1),
    MKNOD(5, 1),
    MKFIFO(6, 1),
    MKSOCK(7, 1),
    SYMLINK(8, 1),
    RENAME(9, 1),
    LINK(10, 1),
    UNLINK(11, 1),
    RMDIR(12, 1),
    SET_XATTR(13, 1),
    REMOVE_XATTR(14, 1),
    WRITE(15, 1),
    CLONE(16, 1),
    TRUNCATE(17, 1),
    CHMOD(18, 1),
    CHOWN(19, 1),
    UTIMES(20, 1),
    END(21, 1),
    UPDATE_EXTENT(22, 1),
    FALLOCATE(23, 2),
    FILEATTR(24, 2),
    ENCODED_WRITE(25, 2),
    ENABLE_VERITY(26, 3);

    private static final CommandType[] IN_CODE_ORDER = values();

    final int code;
    final int since;
    final String label = name().toLowerCase(Locale.ROOT);

    CommandType(int code, int since) {
        this.code = code;
        this.since = since;
    }

    static @Nullable CommandType ofCode(int code) {
        return code >= 1 && code <= IN_CODE_ORDER.length ? IN_CODE_ORDER[code - 1] : null;
    }

    static CommandType of(Command command) {
        return switch (command) {
            case Command.Subvol _ -> SUBVOL;
            case Command.Snapshot _ -> SNAPSHOT;
            case Command.Mkfile _ -> MKFILE;
            case Command.Mkdir _ -> MKDIR;
            case Command.Mknod _ -> MKNOD;
            case Command.Mkfifo _ -> MKFIFO;
            case Command.Mksock _ -> MKSOCK;
            case Command.Symlink _ -> SYMLINK;
            case Command.Rename _ -> RENAME;
            case Command.Link _ -> LINK;
            case Command.Unlink _ -> UNLINK;
            case Command.Rmdir _ -> RMDIR;
            case Command.SetXattr _ -> SET_XATTR;
            case Command.RemoveXattr _ -> REMOVE_XATTR;
            case Command.Write _ -> WRITE;
            case Command.Clone _ -> CLONE;
            case Command.Truncate _ -> TRUNCATE;
            case Command.Chmod _ -> CHMOD;
            case Command.Chown _ -> CHOWN;
            case Command.Utimes _ -> UTIMES;
            case Command.End _ -> END;
            case Command.UpdateExtent _ -> UPDATE_EXTENT;
            case Command.Fallocate _ -> FALLOCATE;
            case Command.Fileattr _ -> FILEATTR;
            case Command.EncodedWrite _ -> ENCODED_WRITE;
            case Command.EnableVerity _ -> ENABLE_VERITY;
        };
    }
}
