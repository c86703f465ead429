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
import static io.jbtrfs.stream.Attribute.FILEATTR;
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
import io.jbtrfs.model.Timestamp;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Which attributes each command has, in the kernel's order. Every method returns the bytes that its part takes, and
 * writes them unless {@code out} is null, so that measuring and writing cannot disagree.
 */
final class CommandLayout {
    private static final long FIFO_MODE = 0010600;
    private static final long SOCKET_MODE = 0140600;

    private final int version;

    CommandLayout(int version) {
        this.version = version;
    }

    int payload(Command command, @Nullable ByteBuffer out) {
        return switch (command) {
            case Command.Write c -> path(c, out) + number(FILE_OFFSET, c.offset(), out) + data(c.data(), out);
            case Command.Utimes c ->
                path(c, out)
                        + time(ATIME, c.atime(), out)
                        + time(MTIME, c.mtime(), out)
                        + time(CTIME, c.ctime(), out)
                        + (version >= 2 && c.otime() != null ? time(OTIME, c.otime(), out) : 0);
            case Command.Chown c -> path(c, out) + number(UID, c.uid(), out) + number(GID, c.gid(), out);
            case Command.Chmod c -> path(c, out) + number(MODE, c.mode(), out);
            case Command.Mkfile c -> path(c, out) + number(INO, c.inode(), out);
            case Command.EncodedWrite c ->
                path(c, out)
                        + number(FILE_OFFSET, c.offset(), out)
                        + number(UNENCODED_FILE_LEN, c.length(), out)
                        + number(UNENCODED_LEN, c.decodedSize(), out)
                        + number(UNENCODED_OFFSET, c.decodedOffset(), out)
                        + number(COMPRESSION, c.compression(), out)
                        + number(ENCRYPTION, c.encryption(), out)
                        + data(c.data(), out);
            case Command.Clone c ->
                number(FILE_OFFSET, c.offset(), out)
                        + number(CLONE_LEN, c.length(), out)
                        + path(c, out)
                        + uuid(CLONE_UUID, c.sourceUuid(), out)
                        + number(CLONE_CTRANSID, c.sourceTransid(), out)
                        + bytes(CLONE_PATH, c.sourcePath(), out)
                        + number(CLONE_OFFSET, c.sourceOffset(), out);
            case Command.Truncate c -> path(c, out) + number(SIZE, c.size(), out);
            case Command.Mkdir c -> path(c, out) + number(INO, c.inode(), out);
            case Command.Mknod c -> node(c, c.inode(), c.rdev(), c.mode(), out);
            case Command.Mkfifo c -> node(c, c.inode(), 0, FIFO_MODE, out);
            case Command.Mksock c -> node(c, c.inode(), 0, SOCKET_MODE, out);
            case Command.Symlink c -> path(c, out) + number(INO, c.inode(), out) + bytes(PATH_LINK, c.target(), out);
            case Command.Rename c -> path(c, out) + bytes(PATH_TO, c.to(), out);
            case Command.Link c -> path(c, out) + bytes(PATH_LINK, c.existing(), out);
            case Command.Unlink c -> path(c, out);
            case Command.Rmdir c -> path(c, out);
            case Command.SetXattr c ->
                path(c, out) + bytes(XATTR_NAME, c.name(), out) + bytes(XATTR_DATA, c.value(), out);
            case Command.RemoveXattr c -> path(c, out) + bytes(XATTR_NAME, c.name(), out);
            case Command.UpdateExtent c ->
                path(c, out) + number(FILE_OFFSET, c.offset(), out) + number(SIZE, c.length(), out);
            case Command.Fallocate c ->
                path(c, out)
                        + number(FALLOCATE_MODE, c.mode(), out)
                        + number(FILE_OFFSET, c.offset(), out)
                        + number(SIZE, c.length(), out);
            case Command.Fileattr c -> path(c, out) + number(FILEATTR, c.flags(), out);
            case Command.EnableVerity c ->
                path(c, out)
                        + number(VERITY_ALGORITHM, c.algorithm(), out)
                        + number(VERITY_BLOCK_SIZE, c.blockSize(), out)
                        + bytes(VERITY_SALT_DATA, c.salt(), out)
                        + bytes(VERITY_SIG_DATA, c.signature(), out);
            case Command.Subvol c ->
                path(c, out) + uuid(Attribute.UUID, c.uuid(), out) + number(CTRANSID, c.transid(), out);
            case Command.Snapshot c ->
                path(c, out)
                        + uuid(Attribute.UUID, c.uuid(), out)
                        + number(CTRANSID, c.transid(), out)
                        + uuid(CLONE_UUID, c.parentUuid(), out)
                        + number(CLONE_CTRANSID, c.parentTransid(), out);
            case Command.End _ -> 0;
        };
    }

    /** The length of the longest attribute other than data. */
    static int longestAttribute(Command command) {
        int other = switch (command) {
            case Command.Symlink c -> c.target().length();
            case Command.Rename c -> c.to().length();
            case Command.Link c -> c.existing().length();
            case Command.Clone c -> c.sourcePath().length();
            case Command.SetXattr c -> Math.max(c.name().length(), c.value().length());
            case Command.RemoveXattr c -> c.name().length();
            case Command.EnableVerity c ->
                Math.max(c.salt().length(), c.signature().length());
            default -> 0;
        };
        return Math.max(command.path().length(), other);
    }

    private static int node(Command command, long inode, long rdev, long mode, @Nullable ByteBuffer out) {
        return path(command, out) + number(INO, inode, out) + number(RDEV, rdev, out) + number(MODE, mode, out);
    }

    private static int path(Command command, @Nullable ByteBuffer out) {
        return bytes(PATH, command.path(), out);
    }

    private static int bytes(Attribute attribute, Bytes value, @Nullable ByteBuffer out) {
        if (out != null) {
            value.writeTo(head(attribute, value.length(), out));
        }
        return Framing.ATTRIBUTE_HEADER_SIZE + value.length();
    }

    private static int number(Attribute attribute, long value, @Nullable ByteBuffer out) {
        if (out != null) {
            head(attribute, attribute.width, out);
            switch (attribute.width) {
                case Long.BYTES -> out.putLong(value);
                case Integer.BYTES -> out.putInt((int) value);
                default -> out.put((byte) value);
            }
        }
        return Framing.ATTRIBUTE_HEADER_SIZE + attribute.width;
    }

    private static int time(Attribute attribute, Timestamp value, @Nullable ByteBuffer out) {
        if (out != null) {
            head(attribute, attribute.width, out).putLong(value.seconds()).putInt(value.nanos());
        }
        return Framing.ATTRIBUTE_HEADER_SIZE + attribute.width;
    }

    private static int uuid(Attribute attribute, UUID value, @Nullable ByteBuffer out) {
        if (out != null) {
            head(attribute, attribute.width, out)
                    .putLong(Long.reverseBytes(value.getMostSignificantBits()))
                    .putLong(Long.reverseBytes(value.getLeastSignificantBits()));
        }
        return Framing.ATTRIBUTE_HEADER_SIZE + attribute.width;
    }

    private int data(ByteBuffer data, @Nullable ByteBuffer out) {
        int length = data.remaining();
        if (out != null) {
            out.putShort((short) DATA.code);
            if (version == 1) {
                out.putShort((short) length);
            }
            if (length > out.remaining()) {
                throw new BufferOverflowException();
            }
            out.put(out.position(), data, data.position(), length).position(out.position() + length);
        }
        return (version == 1 ? Framing.ATTRIBUTE_HEADER_SIZE : Short.BYTES) + length;
    }

    private static ByteBuffer head(Attribute attribute, int length, ByteBuffer out) {
        return out.putInt(attribute.code | length << 16);
    }
}
