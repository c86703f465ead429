package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.Timestamp;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One command of a send stream, as it was sent. Paths are raw bytes that nobody has checked yet, and numbers are
 * unsigned. A {@code data} buffer is borrowed: it holds the bytes from its position to its limit, until the next read.
 */
public sealed interface Command {
    /** The path that the command acts on. For the start of a subvolume it is the name, and END has an empty one. */
    Bytes path();

    /** Starts a subvolume from nothing. */
    record Subvol(Bytes path, UUID uuid, long transid) implements Command {}

    /** Starts a subvolume as a copy of its parent. */
    record Snapshot(Bytes path, UUID uuid, long transid, UUID parentUuid, long parentTransid) implements Command {}

    record Mkfile(Bytes path, long inode) implements Command {}

    record Mkdir(Bytes path, long inode) implements Command {}

    /** Creates a device node. The mode includes the type bits. */
    record Mknod(Bytes path, long inode, long rdev, long mode) implements Command {}

    record Mkfifo(Bytes path, long inode) implements Command {}

    record Mksock(Bytes path, long inode) implements Command {}

    record Symlink(Bytes path, long inode, Bytes target) implements Command {}

    record Rename(Bytes path, Bytes to) implements Command {}

    /** Gives the file at {@code existing} the further name {@code path}. */
    record Link(Bytes path, Bytes existing) implements Command {}

    record Unlink(Bytes path) implements Command {}

    record Rmdir(Bytes path) implements Command {}

    record SetXattr(Bytes path, Bytes name, Bytes value) implements Command {}

    record RemoveXattr(Bytes path, Bytes name) implements Command {}

    record Write(Bytes path, long offset, ByteBuffer data) implements Command {}

    record Clone(
            Bytes path,
            long offset,
            long length,
            UUID sourceUuid,
            long sourceTransid,
            Bytes sourcePath,
            long sourceOffset)
            implements Command {}

    record Truncate(Bytes path, long size) implements Command {}

    record Chmod(Bytes path, long mode) implements Command {}

    record Chown(Bytes path, long uid, long gid) implements Command {}

    /** Sets times. Only version 2 and later carry {@code otime}. */
    record Utimes(
            Bytes path,
            Timestamp atime,
            Timestamp mtime,
            Timestamp ctime,
            @Nullable Timestamp otime) implements Command {}

    record End() implements Command {
        @Override
        public Bytes path() {
            return Bytes.EMPTY;
        }
    }

    /** Stands for data that a {@code --no-data} stream leaves out. */
    record UpdateExtent(Bytes path, long offset, long length) implements Command {}

    /** The mode is that of fallocate(2). Version 2. */
    record Fallocate(Bytes path, int mode, long offset, long length) implements Command {
        public static final int KEEP_SIZE = 1;
        public static final int PUNCH_HOLE = 2;
        public static final int ZERO_RANGE = 16;
    }

    /** Sets an inode's {@link io.jbtrfs.model.InodeFlags}. Version 2. */
    record Fileattr(Bytes path, long flags) implements Command {}

    /** Writes {@code length} bytes, found at {@code decodedOffset} once the data is decoded. Version 2. */
    record EncodedWrite(
            Bytes path,
            long offset,
            long length,
            long decodedSize,
            long decodedOffset,
            int compression,
            int encryption,
            ByteBuffer data)
            implements Command {
        /** The checked form of the numbers. */
        public EncodedRange range() throws DamagedException {
            if (encryption != 0) {
                throw new DamagedException("encryption type " + Integer.toUnsignedString(encryption) + " is unknown");
            }
            if (data.remaining() > Encoding.MAX_EXTENT_SIZE) {
                throw new DamagedException("the encoded size is " + data.remaining() + " bytes, and the limit is "
                        + Encoding.MAX_EXTENT_SIZE);
            }
            return EncodedRange.checked(
                    Encoding.ofCode(Integer.toUnsignedLong(compression)), decodedSize, decodedOffset, length);
        }
    }

    /** Version 3. */
    record EnableVerity(Bytes path, int algorithm, int blockSize, Bytes salt, Bytes signature) implements Command {}
}
