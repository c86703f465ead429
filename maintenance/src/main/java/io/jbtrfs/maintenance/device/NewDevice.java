package io.jbtrfs.maintenance.device;

import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.linux.Blkid;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;

/**
 * Checks and erases a device that is about to join a filesystem. While this is open, nobody can mount it. The kernel
 * wants the same claim, so close it just before the ioctl.
 */
final class NewDevice implements Closeable {
    private static final long BLKDISCARD = 0x1277;
    private static final long BLKROGET = 0x125E;
    private static final int SIGNATURE_AREA = 2 << 20;

    private final Fd fd;
    private final HostPath path;

    private NewDevice(Fd fd, HostPath path) {
        this.fd = fd;
        this.path = path;
    }

    /** Refuses a device that is in use, and without force one that holds anything known. It writes nothing. */
    static NewDevice claim(HostPath path, boolean force) throws IOException {
        try (Fd located = Fd.open(path, Open.PATH);
                Cleanup cleanup = new Cleanup()) {
            Stat stat = located.stat();
            if (stat.type() != FileType.BLOCK_DEVICE) {
                throw refusal(path, "it is not a block device");
            }
            NewDevice device = new NewDevice(cleanup.add(openExclusively(located, path)), path);
            if ((int) device.fd.ioctlWords(BLKROGET, 0) != 0) {
                throw refusal(path, "it is read-only");
            }
            Optional<String> alias = DeviceAliases.aliasOf(stat.device());
            if (alias.isPresent()) {
                throw refusal(
                        path,
                        "a loop device gives it the same contents as " + alias.get()
                                + ", which may be mounted; detach that loop device first");
            }
            if (!force) {
                device.requireBlank();
            }
            cleanup.cancel();
            return device;
        }
    }

    private static Fd openExclusively(Fd located, HostPath path) throws IOException {
        try {
            return Fd.open(HostPath.of("/proc/self/fd/" + located.number()), Open.READ_WRITE | Open.EXCLUSIVE);
        } catch (ErrnoException e) {
            throw refusal(
                    path,
                    e.is(Errno.EBUSY)
                            ? "it is mounted or otherwise in use"
                            : Objects.requireNonNullElse(e.getCause(), e).getMessage() + "");
        }
    }

    private void requireBlank() throws IOException {
        Optional<String> contents;
        try {
            // What another device or the kernel has written may have gone past the cache.
            fd.dropCache();
            contents = Blkid.contentsOf(fd);
        } catch (IOException e) {
            throw refusal(
                    path,
                    "there is no telling what it holds, since " + e.getMessage() + "; use -f to overwrite it anyway");
        }
        if (contents.isPresent()) {
            throw refusal(
                    path, "it holds a filesystem or other data (" + contents.get() + "); use -f to overwrite that");
        }
    }

    static IOException refusal(HostPath path, String reason) {
        return new IOException("will not overwrite '" + path + "': " + reason);
    }

    HostPath path() {
        return path;
    }

    long size() throws IOException {
        return fd.length();
    }

    /** Removes the old signatures, so that no other program takes the device for its own. */
    void erase(boolean discard, DeviceListener listener) throws IOException {
        long size = size();
        try {
            if (discard && canDiscard()) {
                listener.discarding(path, size);
                discardAll(size);
            }
            zero(0, SIGNATURE_AREA, size);
            zero(Math.max(0, size - SIGNATURE_AREA), SIGNATURE_AREA, size);
            for (long mirror : Superblock.OFFSETS) {
                zero(mirror, Superblock.SIZE, size);
            }
            fd.sync();
        } catch (ErrnoException e) {
            throw e.during("erase '" + path + "'");
        }
    }

    private boolean canDiscard() {
        try {
            fd.ioctlWords(BLKDISCARD, 0, 65_536);
            return true;
        } catch (ErrnoException _) {
            return false;
        }
    }

    private void discardAll(long size) {
        try {
            fd.ioctlWords(BLKDISCARD, 0, size);
        } catch (ErrnoException _) {
            // It is only advice to the device.
        }
    }

    private void zero(long offset, int length, long size) throws ErrnoException {
        if (offset < size) {
            fd.writeAt(ByteBuffer.allocate((int) Math.min(length, size - offset)), offset);
        }
    }

    @Override
    public void close() throws IOException {
        fd.close();
    }
}
