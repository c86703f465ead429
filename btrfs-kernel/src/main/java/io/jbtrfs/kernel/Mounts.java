package io.jbtrfs.kernel;

import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds the mount point above a directory by climbing, which works under subvol= and bind mounts alike. */
final class Mounts {
    private Mounts() {}

    /** An open directory and a path to it. */
    record OpenDirectory(Fd directory, HostPath path) {}

    /** The highest directory of the mount that we may read. */
    static OpenDirectory rootAbove(Fd directory, HostPath path) throws IOException {
        OpenDirectory highest = new OpenDirectory(directory.reopenDirectory(), path);
        HostPath climbed = path;
        try (Cleanup cleanup = new Cleanup()) {
            for (Fd at = directory; !at.stat().isMountRoot(); ) {
                Fd above = cleanup.add(at.locateParent());
                if (above.stat().isSameFile(at.stat()) || !Subvolumes.isOnBtrfs(above)) {
                    break;
                }
                at = above;
                climbed = parentOf(climbed, above);
                OpenDirectory readable = tryOpen(above, climbed);
                if (readable != null) {
                    highest.directory().close();
                    highest = readable;
                }
            }
        } catch (ErrnoException e) {
            if (!e.is(Errno.EACCES)) {
                Cleanup.after(e, highest.directory());
                throw e;
            }
        }
        return highest;
    }

    private static @Nullable OpenDirectory tryOpen(Fd located, HostPath path) throws IOException {
        try {
            return new OpenDirectory(located.reopenDirectory(), path);
        } catch (ErrnoException e) {
            if (e.is(Errno.EACCES)) {
                return null;
            }
            throw e;
        }
    }

    /** Drops the last name where that leads to the right place, which makes for better messages than "..". */
    private static HostPath parentOf(HostPath path, Fd parent) throws IOException {
        int slash = path.bytes().lastIndexOf('/');
        HostPath shorter =
                slash < 0 ? HostPath.of(".") : new HostPath(path.bytes().slice(0, Math.max(slash, 1)));
        try {
            if (Stat.of(shorter).isSameFile(parent.stat())) {
                return shorter;
            }
        } catch (ErrnoException _) {
            // The path is only for messages.
        }
        return new HostPath(path.bytes().concat(Bytes.of("/..")));
    }

    /** The mount point that the user named, which must lie above the directory. */
    static OpenDirectory named(HostPath mountPoint, Fd directory, HostPath path) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Stat wanted = cleanup.add(Fd.open(mountPoint, Open.PATH)).stat();
            for (Fd at = directory; Subvolumes.isOnBtrfs(at); ) {
                if (at.stat().isSameFile(wanted)) {
                    return new OpenDirectory(at.reopenDirectory(), mountPoint);
                }
                Fd above = cleanup.add(at.locateParent());
                if (above.stat().isSameFile(at.stat())) {
                    break;
                }
                at = above;
            }
        }
        throw new IOException(
                "'" + path + "' is not below the btrfs mount point '" + mountPoint + "'; correct -m, or leave it out");
    }
}
