package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/** Removes from a new inode the group, ACLs, properties and flags that it inherited from its directory. */
public final class InheritedAttributes {
    private static final int SET_GROUP_ID = 02000;
    private static final int MOST_REMEMBERED = 16_384;

    private final Set<BytePath> passingNothingOn = new HashSet<>();

    boolean appliesIn(BytePath path, Fd directory) throws IOException {
        if (passingNothingOn.contains(path)) {
            return false;
        }
        if ((directory.stat().permissions() & SET_GROUP_ID) != 0
                || (FileFlags.get(directory) & ~InodeFlags.LOCKS) != 0
                || !Collections.disjoint(directory.xattrNames(), Xattrs.INHERITED)) {
            return true;
        }
        if (passingNothingOn.size() >= MOST_REMEMBERED || path.bytes().length() > 1024) {
            forgetAll();
        }
        passingNothingOn.add(path);
        return false;
    }

    /** Call it when a directory's attributes have changed. */
    void forget(BytePath directory) {
        passingNothingOn.remove(directory);
    }

    /** Call it when a directory may have moved. */
    void forgetAll() {
        if (!passingNothingOn.isEmpty()) {
            passingNothingOn.clear();
        }
    }

    public static void undo(Entry created, FileType type, int permissions) throws IOException {
        User user = User.current();
        created.setOwner(user.uid(), user.gid());
        if (type == FileType.SYMLINK) {
            return;
        }
        created.setPermissions(permissions);
        for (Bytes name : created.xattrNames()) {
            if (name.equals(Xattrs.ACCESS_ACL) || Xattrs.INHERITED.contains(name)) {
                created.removeXattr(name);
            }
        }
        if (type == FileType.REGULAR || type == FileType.DIRECTORY) {
            try (Fd inode = created.open(Open.READ)) {
                FileFlags.set(inode, 0, FileFlags.get(created.directory()));
            }
        }
    }
}
