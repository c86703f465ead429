package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.admin.QuotaIoctls;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.FileType;
import java.io.IOException;
import java.util.OptionalLong;

/** Removes a file, a directory tree or a subvolume, with or without root. */
public final class TreeRemoval {
    private TreeRemoval() {}

    public static void remove(Entry entry) throws IOException {
        Stat stat = entry.statIfExists().orElse(null);
        if (stat == null) {
            return;
        }
        if (stat.type() != FileType.DIRECTORY) {
            entry.unlink();
            return;
        }
        boolean subvolume = Subvolumes.isTop(stat) && Subvolumes.isOnBtrfs(entry.directory());
        if (subvolume && tryDestroy(entry)) {
            return;
        }
        try (ConfinedTree tree = new ConfinedTree(Unlocking.call(entry::openDirectory, entry))) {
            if (subvolume) {
                Subvolumes.setReadOnly(tree.top(), false);
            }
            empty(tree);
        }
        // rmdir takes an empty subvolume too.
        Unlocking.run(entry::removeDirectory, entry);
    }

    /** False where that is for root alone: without the mount option user_subvol_rm_allowed. */
    public static boolean tryDestroy(Entry subvolume) throws IOException {
        try {
            OptionalLong id = Subvolumes.idOf(subvolume);
            Subvolumes.destroy(subvolume);
            id.ifPresent(deleted -> QuotaIoctls.dropGroupOfDeleted(subvolume.directory(), deleted));
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.EPERM, Errno.EACCES, Errno.EROFS) && !User.current().isRoot()) {
                return false;
            }
            throw e;
        }
    }

    private static void empty(ConfinedTree tree) throws IOException {
        tree.walk(new ConfinedTree.Visitor() {
            @Override
            public void enter(BytePath path, Stat stat) throws IOException {
                if (stat.type() != FileType.DIRECTORY) {
                    Entry entry = tree.entry(path);
                    Unlocking.run(entry::unlink, entry);
                }
            }

            @Override
            public void leave(BytePath directory, Stat stat) throws IOException {
                if (!directory.isTop()) {
                    Entry entry = tree.entry(directory);
                    Unlocking.run(entry::removeDirectory, entry);
                }
            }
        });
    }
}
