package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.ioctl.FileHandles;
import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Asks the kernel which files a logical address belongs to. It needs root. */
public final class ExtentUsers {
    private static final int LARGEST_ANSWER = 16 << 20;

    private ExtentUsers() {}

    /** Empty if no data lies there. With {@code wholeExtent}, those that use only other parts of the extent count too. */
    public static List<ExtentUser> of(MountedFilesystem filesystem, long address, boolean wholeExtent)
            throws IOException {
        for (int size = 4096; size <= LARGEST_ANSWER; size *= 16) {
            ByteBuffer answer = NativeBuffers.allocate(size);
            ByteBuffer argument =
                    Ioctl.argument().putLong(0, address).putLong(8, size).putLong(40, wholeExtent ? 1 : 0);
            try {
                filesystem.call(
                        Ioctl.LOGICAL_INO_V2,
                        argument.putLong(48, NativeBuffers.address(answer)),
                        "resolve the address " + address + " on");
            } catch (ErrnoException e) {
                if (e.is(Errno.ENOENT, Errno.EINVAL)) {
                    return List.of();
                }
                throw e;
            }
            if (answer.getInt(12) == 0) {
                return usersIn(answer);
            }
        }
        throw new IOException(
                "the address " + address + " on '" + filesystem.path() + "' has more users than the kernel can list");
    }

    static List<ExtentUser> usersIn(ByteBuffer answer) {
        List<ExtentUser> users = new ArrayList<>();
        for (int at = 16; at < 16 + answer.getInt(8) * Long.BYTES; at += 24) {
            users.add(new ExtentUser(answer.getLong(at + 16), answer.getLong(at), answer.getLong(at + 8)));
        }
        return users;
    }

    /** Whether reading that sector of the file from the disk fails. */
    public static boolean isUnreadable(MountedFilesystem filesystem, ExtentUser user) throws IOException {
        int sector = filesystem.sectorSize();
        try (Fd found = FileHandles.open(filesystem.fd(), user.subvolume(), user.inode());
                Fd file = Fd.open(
                        HostPath.of("/proc/self/fd/" + found.number()), Open.READ | Open.DIRECT | Open.NOATIME)) {
            // Compressed data is read through the cache, whatever the flags say.
            file.dropCache();
            file.readAt(
                    ByteBuffer.allocateDirect(2 * sector).alignedSlice(sector).limit(sector), user.offset());
            return false;
        } catch (ErrnoException e) {
            return e.is(Errno.EIO);
        }
    }
}
