package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** Switches quotas on and off, and changes quota groups. */
public final class QuotaIoctls {
    public static final long NO_LIMIT = -1;

    private static final long QUOTA_CTL = Ioctl.inOut(40, 16);
    private static final long ASSIGN = Ioctl.in(41, 24);
    private static final long CREATE = Ioctl.in(42, 16);
    private static final long LIMIT = Ioctl.out(43, 48);
    private static final long RESCAN = Ioctl.in(44, 64);
    private static final long RESCAN_STATUS = Ioctl.out(45, 64);
    private static final long RESCAN_WAIT = Ioctl.plain(46);
    private static final long AFTER_COMPRESSION = 1 << 4 | 1 << 5;

    private final MountedFilesystem filesystem;

    public QuotaIoctls(MountedFilesystem filesystem) {
        this.filesystem = filesystem;
    }

    /** A rescan starts by itself. */
    public void enable() throws IOException {
        call(QUOTA_CTL, "enable quotas on", 1);
    }

    public void disable() throws IOException {
        call(QUOTA_CTL, "disable quotas on", 2);
    }

    public void create(QgroupId group) throws IOException {
        call(CREATE, "create qgroup " + group + " on", 1, group.packed());
    }

    public void destroy(QgroupId group) throws IOException {
        call(CREATE, "destroy qgroup " + group + " on", 0, group.packed());
    }

    /** Makes or ends a membership. True if the counts need a rescan now. */
    public boolean setMember(QgroupId child, QgroupId parent, boolean member) throws IOException {
        String action = member ? "assign qgroup " + child + " to " : "remove qgroup " + child + " from ";
        return call(ASSIGN, action + parent + " on", member ? 1 : 0, child.packed(), parent.packed()) > 0;
    }

    public void limit(QgroupId group, long bytes, boolean exclusive, boolean afterCompression) throws IOException {
        long flags = (exclusive ? 2 : 1) | (afterCompression ? AFTER_COMPRESSION : 0);
        call(
                LIMIT,
                "limit qgroup " + group + " on",
                group.packed(),
                flags,
                exclusive ? 0 : bytes,
                exclusive ? bytes : 0);
    }

    /** False if one is running already. */
    public boolean startRescan() throws IOException {
        try {
            call(RESCAN, "rescan the quotas of");
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.EINPROGRESS)) {
                return false;
            }
            throw e;
        }
    }

    /** The address that a running rescan has reached. */
    public OptionalLong rescanPosition() throws IOException {
        ByteBuffer argument = Ioctl.argument();
        filesystem.call(RESCAN_STATUS, argument, "ask about the quota rescan of");
        return argument.getLong(0) == 0 ? OptionalLong.empty() : OptionalLong.of(argument.getLong(8));
    }

    public void awaitRescan() throws IOException {
        call(RESCAN_WAIT, "wait for the quota rescan of");
    }

    /** Older kernels keep a deleted subvolume's group for ever. Newer ones refuse this, and drop it when they are done. */
    public static void dropGroupOfDeleted(Fd anyOnFilesystem, long subvolumeId) {
        try {
            anyOnFilesystem.ioctlWords(CREATE, 0, subvolumeId);
        } catch (ErrnoException _) {
            // Mostly quotas are off. In any case the subvolume is gone, and that is what the caller asked for.
        }
    }

    private int call(long request, String action, long... words) throws IOException {
        ByteBuffer argument = Ioctl.argument();
        argument.asLongBuffer().put(words);
        try {
            return filesystem.call(request, argument, action);
        } catch (ErrnoException e) {
            throw e.is(Errno.ENOTCONN) ? disabled(action, filesystem.path()) : e;
        }
    }

    public static IOException disabled(String action, HostPath path) {
        return new IOException(
                "cannot " + action + " '" + path + "': quotas are not enabled; run 'jbtrfs quota enable' on it");
    }
}
