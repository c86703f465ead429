package io.jbtrfs.image;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds out whether the kernel is using an image, which it does without regard to our lock. */
final class Attachments {
    /** A loop device goes away a moment after its filesystem is unmounted. */
    private static final int DETACH_CHECKS = 10;

    private Attachments() {}

    /** Refuses an image that the kernel has. For a block device, it gives a descriptor that keeps mounts away. */
    static @Nullable Fd reserve(Fd file, HostPath path) throws IOException {
        Stat stat = file.stat();
        String loop = loopDeviceOf(stat);
        for (int check = 0; loop != null && check < DETACH_CHECKS; check++) {
            pause(50);
            loop = loopDeviceOf(stat);
        }
        if (loop != null) {
            throw new IOException("cannot write to '" + path + "': it is "
                    + (isMounted(loop)
                            ? "mounted, through /dev/" + loop + "; unmount it, or name the mount point instead"
                            : "attached to /dev/" + loop + "; detach it with 'losetup -d /dev/" + loop + "'"));
        }
        if (stat.type() != FileType.BLOCK_DEVICE) {
            return null;
        }
        try {
            return Fd.open(HostPath.of("/proc/self/fd/" + file.number()), Open.READ | Open.EXCLUSIVE);
        } catch (ErrnoException e) {
            throw e.is(Errno.EBUSY)
                    ? new IOException(
                            "cannot write to '" + path + "': it is mounted or otherwise in use; unmount it,"
                                    + " or name the mount point instead",
                            e)
                    : e;
        }
    }

    /** The kernel writes to a mounted device past the cache that we would read. A file at least stays coherent. */
    static void checkBeforeReading(Fd file, HostPath path, Consumer<String> notices) throws IOException {
        Stat stat = file.stat();
        if (stat.type() == FileType.BLOCK_DEVICE) {
            Path device = Path.of("/sys/dev/block/" + stat.device().major() + ":"
                    + stat.device().minor());
            if (Files.exists(device)
                    && isMounted(String.valueOf(device.toRealPath().getFileName()))) {
                throw new IOException("cannot read '" + path + "': it is mounted; name the mount point instead");
            }
            return;
        }
        String loop = loopDeviceOf(stat);
        if (loop != null && isMounted(loop)) {
            notices.accept("'" + path + "' is mounted, so this fails if it is changed meanwhile");
        }
    }

    private static @Nullable String loopDeviceOf(Stat image) throws IOException {
        for (Path device : list("/sys/block")) {
            String name = String.valueOf(device.getFileName());
            Path backingFile = device.resolve("loop/backing_file");
            try {
                if (name.startsWith("loop") && Files.exists(backingFile)) {
                    byte[] line = Files.readAllBytes(backingFile);
                    Stat backing = Stat.of(new HostPath(Bytes.copyOf(line, 0, Math.max(0, line.length - 1))));
                    boolean sameDevice = image.type() == FileType.BLOCK_DEVICE
                            && backing.type() == FileType.BLOCK_DEVICE
                            && backing.device().equals(image.device());
                    if (sameDevice || backing.isSameFile(image)) {
                        return name;
                    }
                }
            } catch (IOException _) {
                // It has just been detached, or its file is deleted or out of our reach, and so is not ours.
            }
        }
        return null;
    }

    private static boolean isMounted(String device) throws IOException {
        for (Path filesystem : list("/sys/fs/btrfs")) {
            if (Files.exists(filesystem.resolve("devices").resolve(device))) {
                return true;
            }
        }
        return false;
    }

    private static List<Path> list(String directory) throws IOException {
        List<Path> entries = new ArrayList<>();
        if (Files.isReadable(Path.of(directory))) {
            try (DirectoryStream<Path> stream = Files.newDirectoryStream(Path.of(directory))) {
                for (Path entry : stream) {
                    entries.add(entry);
                }
            }
        }
        return entries;
    }

    static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for an image");
        }
    }
}
