package io.jbtrfs.send;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The commands for an inode's attributes, in an order in which none undoes another. */
final class AttributeCommands {
    private final int protocol;

    AttributeCommands(int protocol) {
        this.protocol = protocol;
    }

    /** Whether any attribute that a replica keeps differs. */
    static boolean differ(Inode before, Inode after) {
        return differBesideTimes(before, after) || timesDiffer(before.item(), after.item());
    }

    static boolean differBesideTimes(Inode before, Inode after) {
        InodeItem one = before.item();
        InodeItem other = after.item();
        return ownerDiffers(one, other)
                || one.permissions() != other.permissions()
                || flagsOf(one) != flagsOf(other)
                || !before.xattrs().equals(after.xattrs());
    }

    /** What has to precede the data: removals, which a write could forestall, and what decides how data is stored. */
    void beforeData(Bytes path, @Nullable Inode before, Inode after, StepSink out) throws IOException {
        if (before != null) {
            for (Bytes name : before.xattrs().keySet()) {
                if (!after.xattrs().containsKey(name)) {
                    out.add(new Command.RemoveXattr(path, name));
                }
            }
        }
        if (protocol >= 2 && copyOnWriteDiffers(before, after)) {
            out.add(new Command.Fileattr(path, after.item().flags() & ~InodeFlags.LOCKS));
        }
        for (Map.Entry<Bytes, Bytes> xattr : after.xattrs().entrySet()) {
            Bytes name = xattr.getKey();
            if (!name.equals(Xattrs.ACCESS_ACL) && !name.equals(Xattrs.CAPABILITY) && isNew(name, before, after)) {
                out.add(new Command.SetXattr(path, name, xattr.getValue()));
            }
        }
    }

    /** The rest. {@code disturbed} says that the contents or entries were changed. */
    void afterData(Bytes path, @Nullable Inode before, Inode after, boolean disturbed, StepSink out)
            throws IOException {
        InodeItem item = after.item();
        boolean chown = before == null || ownerDiffers(before.item(), item);
        if (chown) {
            out.add(new Command.Chown(path, item.uid(), item.gid()));
        }
        // A chown or a write takes the capability and the set-ID bits, and an ACL rewrites the mode.
        boolean stripped = chown || (disturbed && !after.isDirectory());
        Bytes capability = after.xattrs().get(Xattrs.CAPABILITY);
        if (capability != null && (stripped || isNew(Xattrs.CAPABILITY, before, after))) {
            out.add(new Command.SetXattr(path, Xattrs.CAPABILITY, capability));
        }
        Bytes acl = after.xattrs().get(Xattrs.ACCESS_ACL);
        boolean newAcl = isNew(Xattrs.ACCESS_ACL, before, after);
        if (acl != null && newAcl) {
            out.add(new Command.SetXattr(path, Xattrs.ACCESS_ACL, acl));
        }
        boolean chmod = before == null
                || newAcl
                || before.item().permissions() != item.permissions()
                || (stripped && (item.permissions() & 06000) != 0);
        if (chmod && item.type() != FileType.SYMLINK) {
            out.add(new Command.Chmod(path, item.permissions()));
        }
        if (before == null || disturbed || timesDiffer(before.item(), item)) {
            out.add(new Command.Utimes(path, item.atime(), item.mtime(), item.ctime(), item.otime()));
        }
        long flagsSoFar = copyOnWriteDiffers(before, after)
                ? flagsOf(item) & ~InodeFlags.LOCKS
                : before == null ? 0 : flagsOf(before.item());
        if (protocol >= 2 && flagsSoFar != flagsOf(item)) {
            out.add(new Command.Fileattr(path, item.flags()));
        }
    }

    private static boolean isNew(Bytes xattr, @Nullable Inode before, Inode after) {
        Bytes value = after.xattrs().get(xattr);
        return value != null && (before == null || !value.equals(before.xattrs().get(xattr)));
    }

    private static boolean copyOnWriteDiffers(@Nullable Inode before, Inode after) {
        return (((before == null ? 0 : flagsOf(before.item())) ^ flagsOf(after.item())) & InodeFlags.NODATACOW) != 0;
    }

    private static boolean ownerDiffers(InodeItem one, InodeItem other) {
        return one.uid() != other.uid() || one.gid() != other.gid();
    }

    private static boolean timesDiffer(InodeItem one, InodeItem other) {
        return one.mtime().compareTo(other.mtime()) != 0 || one.atime().compareTo(other.atime()) != 0;
    }

    /** Other kinds of inode may have inherited flags, but cannot be given any. */
    private static long flagsOf(InodeItem item) {
        return item.type() == FileType.REGULAR || item.type() == FileType.DIRECTORY
                ? item.flags() & InodeFlags.REPLICATED
                : 0;
    }
}
