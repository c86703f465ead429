package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.linux.Attributes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import java.io.IOException;

/**
 * Runs a call with the modes and the immutable or append flags that would forbid it lifted, and then puts those back.
 */
public final class Unlocking {
    private static final int OWNER_ACCESS = 0700;

    private Unlocking() {}

    public interface Call<T> {
        T run() throws IOException;
    }

    public interface Action {
        void run() throws IOException;
    }

    /** Unlocks the inodes, and the directories of those given by name, but only if the first attempt is refused. */
    public static <T> T call(Call<T> call, Attributes... inodes) throws IOException {
        try {
            return call.run();
        } catch (ErrnoException e) {
            if (!e.is(Errno.EACCES, Errno.EPERM)) {
                throw e;
            }
        }
        try (Cleanup restore = new Cleanup()) {
            for (Attributes inode : inodes) {
                switch (inode) {
                    case Fd open -> unlock(open, restore);
                    case Entry entry -> {
                        unlock(entry.directory(), restore);
                        unlock(entry, restore);
                    }
                }
            }
            return call.run();
        }
    }

    public static void run(Action action, Attributes... inodes) throws IOException {
        Unlocking.<Boolean>call(
                () -> {
                    action.run();
                    return true;
                },
                inodes);
    }

    private static void unlock(Entry entry, Cleanup restore) throws IOException {
        Stat stat = entry.statIfExists().orElse(null);
        if (stat == null || (stat.type() != FileType.REGULAR && stat.type() != FileType.DIRECTORY)) {
            return;
        }
        boolean unreadable = (stat.permissions() & 0400) == 0 && blocksOwner(stat);
        if (unreadable) {
            entry.setPermissions(stat.permissions() | OWNER_ACCESS);
        }
        Fd inode = restore.add(entry.open(Open.READ | Open.NONBLOCK));
        if (unreadable) {
            restore.add(() -> inode.setPermissions(stat.permissions()));
        } else {
            unlock(inode, restore);
        }
    }

    private static void unlock(Fd inode, Cleanup restore) throws IOException {
        long locks = FileFlags.unlock(inode);
        restore.add(() -> FileFlags.relock(inode, locks));
        Stat stat = inode.stat();
        if (blocksOwner(stat)) {
            inode.setPermissions(stat.permissions() | OWNER_ACCESS);
            restore.add(() -> inode.setPermissions(stat.permissions()));
        }
    }

    private static boolean blocksOwner(Stat stat) throws IOException {
        int needed = stat.type() == FileType.DIRECTORY ? OWNER_ACCESS : 0600;
        User user = User.current();
        return !user.isRoot() && stat.uid() == user.uid() && (stat.permissions() & needed) != needed;
    }
}
