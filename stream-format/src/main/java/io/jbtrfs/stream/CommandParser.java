package io.jbtrfs.stream;

import static io.jbtrfs.stream.Attribute.ATIME;
import static io.jbtrfs.stream.Attribute.CLONE_CTRANSID;
import static io.jbtrfs.stream.Attribute.CLONE_LEN;
import static io.jbtrfs.stream.Attribute.CLONE_OFFSET;
import static io.jbtrfs.stream.Attribute.CLONE_PATH;
import static io.jbtrfs.stream.Attribute.CLONE_UUID;
import static io.jbtrfs.stream.Attribute.COMPRESSION;
import static io.jbtrfs.stream.Attribute.CTIME;
import static io.jbtrfs.stream.Attribute.CTRANSID;
import static io.jbtrfs.stream.Attribute.DATA;
import static io.jbtrfs.stream.Attribute.ENCRYPTION;
import static io.jbtrfs.stream.Attribute.FALLOCATE_MODE;
import static io.jbtrfs.stream.Attribute.FILE_OFFSET;
import static io.jbtrfs.stream.Attribute.GID;
import static io.jbtrfs.stream.Attribute.INO;
import static io.jbtrfs.stream.Attribute.MODE;
import static io.jbtrfs.stream.Attribute.MTIME;
import static io.jbtrfs.stream.Attribute.OTIME;
import static io.jbtrfs.stream.Attribute.PATH;
import static io.jbtrfs.stream.Attribute.PATH_LINK;
import static io.jbtrfs.stream.Attribute.PATH_TO;
import static io.jbtrfs.stream.Attribute.RDEV;
import static io.jbtrfs.stream.Attribute.SIZE;
import static io.jbtrfs.stream.Attribute.UID;
import static io.jbtrfs.stream.Attribute.UNENCODED_FILE_LEN;
import static io.jbtrfs.stream.Attribute.UNENCODED_LEN;
import static io.jbtrfs.stream.Attribute.UNENCODED_OFFSET;
import static io.jbtrfs.stream.Attribute.VERITY_ALGORITHM;
import static io.jbtrfs.stream.Attribute.VERITY_BLOCK_SIZE;
import static io.jbtrfs.stream.Attribute.VERITY_SALT_DATA;
import static io.jbtrfs.stream.Attribute.VERITY_SIG_DATA;
import static io.jbtrfs.stream.Attribute.XATTR_DATA;
import static io.jbtrfs.stream.Attribute.XATTR_NAME;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Timestamp;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Makes commands from the payloads of one stream. */
final class CommandParser {
    private final int version;
    private final VersionEvidence evidence;
    private final int[] starts = new int[Attribute.HIGHEST_CODE + 1];
    private final int[] lengths = new int[Attribute.HIGHEST_CODE + 1];
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private long present;

    CommandParser(int version, VersionEvidence evidence) {
        this.version = version;
        this.evidence = evidence;
    }

    Command parse(CommandType type, ByteBuffer source, int from, int to) throws DamagedException {
        index(source, from, to);
        Command command = build(type);
        evidence.note(command);
        return command;
    }

    /** The path of a payload that may be damaged or incomplete, if it can be made out. */
    static @Nullable Bytes pathIn(ByteBuffer source, int from, int to) {
        int at = from;
        while (to - at >= Framing.ATTRIBUTE_HEADER_SIZE) {
            int length = Framing.u16(source, at + Short.BYTES);
            int value = at + Framing.ATTRIBUTE_HEADER_SIZE;
            if (length > to - value || Framing.u16(source, at) == DATA.code) {
                return null;
            }
            if (Framing.u16(source, at) == PATH.code) {
                return Bytes.copyOf(source, value, length);
            }
            at = value + length;
        }
        return null;
    }

    private void index(ByteBuffer source, int from, int to) throws DamagedException {
        buffer = source;
        present = 0;
        int at = from;
        while (at < to) {
            int code = headerField(at, to);
            at += Short.BYTES;
            Attribute attribute = Attribute.ofCode(code);
            if (attribute == null) {
                throw new DamagedException("attribute " + code + " is unknown");
            }
            int length = to - at;
            if (attribute != DATA || version == 1) {
                length = headerField(at, to);
                at += Short.BYTES;
            }
            check(attribute, length, to - at);
            present |= 1L << code;
            starts[code] = at;
            lengths[code] = length;
            at += length;
        }
    }

    private int headerField(int at, int to) throws DamagedException {
        if (to - at < Short.BYTES) {
            throw new DamagedException("the command ends inside an attribute's header");
        }
        return Framing.u16(buffer, at);
    }

    private void check(Attribute attribute, int length, int left) throws DamagedException {
        if (attribute.since > version) {
            throw new DamagedException(
                    "attribute " + attribute + " does not belong in a version " + version + " stream");
        }
        if (length > left) {
            throw new DamagedException(
                    "attribute " + attribute + " claims " + length + " bytes, and only " + left + " are left");
        }
        if (attribute.width != Attribute.ANY_WIDTH && length != attribute.width) {
            throw new DamagedException(
                    "attribute " + attribute + " has " + length + " bytes instead of " + attribute.width);
        }
    }

    private Command build(CommandType type) throws DamagedException {
        Bytes path = type == CommandType.END ? Bytes.EMPTY : bytes(PATH);
        return switch (type) {
            case SUBVOL -> new Command.Subvol(path, uuid(Attribute.UUID), u64(CTRANSID));
            case SNAPSHOT ->
                new Command.Snapshot(path, uuid(Attribute.UUID), u64(CTRANSID), uuid(CLONE_UUID), u64(CLONE_CTRANSID));
            case MKFILE -> new Command.Mkfile(path, u64(INO));
            case MKDIR -> new Command.Mkdir(path, u64(INO));
            case MKNOD -> new Command.Mknod(path, u64(INO), u64(RDEV), u64(MODE));
            case MKFIFO -> new Command.Mkfifo(path, u64(INO));
            case MKSOCK -> new Command.Mksock(path, u64(INO));
            case SYMLINK -> new Command.Symlink(path, u64(INO), bytes(PATH_LINK));
            case RENAME -> new Command.Rename(path, bytes(PATH_TO));
            case LINK -> new Command.Link(path, bytes(PATH_LINK));
            case UNLINK -> new Command.Unlink(path);
            case RMDIR -> new Command.Rmdir(path);
            case SET_XATTR -> new Command.SetXattr(path, bytes(XATTR_NAME), bytes(XATTR_DATA));
            case REMOVE_XATTR -> new Command.RemoveXattr(path, bytes(XATTR_NAME));
            case WRITE -> new Command.Write(path, u64(FILE_OFFSET), data());
            case CLONE ->
                new Command.Clone(
                        path,
                        u64(FILE_OFFSET),
                        u64(CLONE_LEN),
                        uuid(CLONE_UUID),
                        u64(CLONE_CTRANSID),
                        bytes(CLONE_PATH),
                        u64(CLONE_OFFSET));
            case TRUNCATE -> new Command.Truncate(path, u64(SIZE));
            case CHMOD -> new Command.Chmod(path, u64(MODE));
            case CHOWN -> new Command.Chown(path, u64(UID), u64(GID));
            case UTIMES ->
                new Command.Utimes(path, time(ATIME), time(MTIME), time(CTIME), has(OTIME) ? time(OTIME) : null);
            case END -> new Command.End();
            case UPDATE_EXTENT -> new Command.UpdateExtent(path, u64(FILE_OFFSET), u64(SIZE));
            case FALLOCATE -> new Command.Fallocate(path, u32(FALLOCATE_MODE), u64(FILE_OFFSET), u64(SIZE));
            case FILEATTR -> new Command.Fileattr(path, u64(Attribute.FILEATTR));
            case ENCODED_WRITE ->
                new Command.EncodedWrite(
                        path,
                        u64(FILE_OFFSET),
                        u64(UNENCODED_FILE_LEN),
                        u64(UNENCODED_LEN),
                        u64(UNENCODED_OFFSET),
                        has(COMPRESSION) ? u32(COMPRESSION) : 0,
                        has(ENCRYPTION) ? u32(ENCRYPTION) : 0,
                        data());
            case ENABLE_VERITY ->
                new Command.EnableVerity(
                        path,
                        Byte.toUnsignedInt(buffer.get(startOf(VERITY_ALGORITHM))),
                        u32(VERITY_BLOCK_SIZE),
                        bytes(VERITY_SALT_DATA),
                        bytes(VERITY_SIG_DATA));
        };
    }

    private boolean has(Attribute attribute) {
        return (present & 1L << attribute.code) != 0;
    }

    private int startOf(Attribute attribute) throws DamagedException {
        if (!has(attribute)) {
            throw new DamagedException("attribute " + attribute + " is missing");
        }
        return starts[attribute.code];
    }

    private long u64(Attribute attribute) throws DamagedException {
        return buffer.getLong(startOf(attribute));
    }

    private int u32(Attribute attribute) throws DamagedException {
        return buffer.getInt(startOf(attribute));
    }

    private Bytes bytes(Attribute attribute) throws DamagedException {
        return Bytes.copyOf(buffer, startOf(attribute), lengths[attribute.code]);
    }

    private ByteBuffer data() throws DamagedException {
        return buffer.slice(startOf(DATA), lengths[DATA.code]);
    }

    private Timestamp time(Attribute attribute) throws DamagedException {
        int at = startOf(attribute);
        return new Timestamp(buffer.getLong(at), buffer.getInt(at + Long.BYTES));
    }

    private UUID uuid(Attribute attribute) throws DamagedException {
        int at = startOf(attribute);
        return new UUID(Long.reverseBytes(buffer.getLong(at)), Long.reverseBytes(buffer.getLong(at + Long.BYTES)));
    }
}
