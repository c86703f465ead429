package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A file's metadata, as statx(2) gives it.
 *
 * @param filesystem the device that holds it; on btrfs, each subvolume has its own
 * @param device what a device node stands for
 * @param birth zero where the filesystem keeps none
 */
public record Stat(
        FileType type,
        int permissions,
        long uid,
        long gid,
        long size,
        int links,
        long inode,
        DeviceNumber filesystem,
        DeviceNumber device,
        Timestamp atime,
        Timestamp mtime,
        Timestamp birth,
        boolean isMountRoot) {
    private static final int SIZE = 256;
    private static final int BASIC_FIELDS_AND_BIRTH = 0xFFF;
    private static final int MOUNT_ROOT_ATTRIBUTE = 0x2000;

    static Stat of(int directory, Bytes path, int flags) throws IOException {
        Scratch scratch = Scratch.get();
        long result = scratch.space(SIZE);
        Libc.STATX.call(scratch, directory, scratch.string(path), flags, BASIC_FIELDS_AND_BIRTH, result, 0);
        ByteBuffer statx = scratch.memory();
        int at = scratch.indexOf(result);
        int mode = Short.toUnsignedInt(statx.getShort(at + 28));
        return new Stat(
                FileType.ofMode(mode),
                mode & FileType.PERMISSION_BITS,
                Integer.toUnsignedLong(statx.getInt(at + 20)),
                Integer.toUnsignedLong(statx.getInt(at + 24)),
                statx.getLong(at + 40),
                statx.getInt(at + 16),
                statx.getLong(at + 32),
                new DeviceNumber(statx.getInt(at + 136), statx.getInt(at + 140)),
                new DeviceNumber(statx.getInt(at + 128), statx.getInt(at + 132)),
                new Timestamp(statx.getLong(at + 64), statx.getInt(at + 72)),
                new Timestamp(statx.getLong(at + 112), statx.getInt(at + 120)),
                new Timestamp(statx.getLong(at + 80), statx.getInt(at + 88)),
                (statx.getLong(at + 8) & MOUNT_ROOT_ATTRIBUTE) != 0);
    }

    /** Follows symlinks. */
    public static Stat of(HostPath path) throws IOException {
        return of(Fd.CURRENT_DIRECTORY, path.bytes(), 0);
    }

    public boolean isSameFile(Stat other) {
        return inode == other.inode && filesystem.equals(other.filesystem);
    }
}
