package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import java.io.IOException;

/**
 * Tells whether what a filesystem shows is on its disk. After a disk error a filesystem stops writing, but goes on showing
 * what it holds in memory, and syncfs(2) then succeeds because there is nothing that it may write.
 */
public final class Durability {
    private Durability() {}

    /** Fails if any write on the filesystem has failed since the directory was opened, or if it has stopped writing. */
    public static void syncFilesystem(Fd directory) throws IOException {
        directory.syncFilesystem();
        requireWriting(directory);
    }

    /** Whether the filesystem has stopped writing after an error. One that was mounted read-only has not. */
    public static boolean hasFailed(Fd directory) throws IOException {
        try {
            requireWriting(directory);
            return false;
        } catch (ErrnoException e) {
            if (e.is(Errno.EROFS, Errno.EIO, Errno.EUCLEAN)) {
                return true;
            }
            throw e;
        }
    }

    private static void requireWriting(Fd directory) throws IOException {
        directory.syncDirectory();
        // On btrfs, that succeeds for a directory that has not changed since the last commit.
        if (directory.isMountedReadOnly() && Subvolumes.isOnBtrfs(directory)) {
            directory.ioctlWords(Ioctl.SYNC, 0);
        }
    }
}
