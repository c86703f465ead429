package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Reads and sets the flags of chattr(1), as {@link InodeFlags}. A filesystem that has none shows none. */
public final class FileFlags {
    /** Pairs of an inode flag and its bit in the ioctl. */
    private static final long[][] BITS = {
        {InodeFlags.SYNC, 0x8},
        {InodeFlags.IMMUTABLE, 0x10},
        {InodeFlags.APPEND, 0x20},
        {InodeFlags.NODUMP, 0x40},
        {InodeFlags.NOATIME, 0x80},
        {InodeFlags.DIRSYNC, 0x1_0000},
        {InodeFlags.NODATACOW, 0x80_0000}
    };

    private static final int EXTENDED_IMMUTABLE = 0x8;
    private static final int EXTENDED_APPEND = 0x10;
    private static final ThreadLocal<ByteBuffer> ATTRIBUTES = ThreadLocal.withInitial(() -> NativeBuffers.allocate(28));

    private FileFlags() {}

    public static long get(Fd file) throws ErrnoException {
        long raw = raw(file);
        long flags = 0;
        for (long[] pair : BITS) {
            flags |= (raw & pair[1]) == 0 ? 0 : pair[0];
        }
        return flags;
    }

    /** Gives the flags in the mask their values. */
    public static void set(Fd file, long flags, long mask) throws IOException {
        long before = raw(file);
        long after = before;
        for (long[] pair : BITS) {
            if ((mask & pair[0]) != 0) {
                after = (flags & pair[0]) == 0 ? after & ~pair[1] : after | pair[1];
            }
        }
        if (after == before) {
            return;
        }
        // On btrfs, this call rewrites the compression property. It can be put back unless the inode is now locked.
        Optional<Bytes> compression = file.xattr(Xattrs.COMPRESSION);
        file.ioctlWords(Ioctl.SET_FLAGS, after);
        if (!compression.equals(file.xattr(Xattrs.COMPRESSION)) && (get(file) & InodeFlags.LOCKS) == 0) {
            if (compression.isPresent()) {
                file.setXattr(Xattrs.COMPRESSION, compression.get());
            } else {
                file.removeXattr(Xattrs.COMPRESSION);
            }
        }
    }

    /** Clears the immutable and append flags, and gives those that were set. */
    public static long unlock(Fd file) throws IOException {
        long locks = get(file) & InodeFlags.LOCKS;
        if (locks != 0) {
            setLocks(file, 0);
        }
        return locks;
    }

    public static void relock(Fd file, long locks) throws IOException {
        if (locks != 0) {
            setLocks(file, locks);
        }
    }

    /** The newer pair of ioctls knows fewer flags, but leaves the compression property alone. */
    private static void setLocks(Fd file, long locks) throws IOException {
        ByteBuffer attributes = ATTRIBUTES.get();
        int wanted = ((locks & InodeFlags.IMMUTABLE) == 0 ? 0 : EXTENDED_IMMUTABLE)
                | ((locks & InodeFlags.APPEND) == 0 ? 0 : EXTENDED_APPEND);
        try {
            file.ioctl(Ioctl.GET_EXTENDED_FLAGS, attributes);
            attributes.putInt(0, (attributes.getInt(0) & ~(EXTENDED_IMMUTABLE | EXTENDED_APPEND)) | wanted);
            file.ioctl(Ioctl.SET_EXTENDED_FLAGS, attributes);
        } catch (ErrnoException e) {
            if (!e.is(Errno.ENOTTY, Errno.EOPNOTSUPP)) {
                throw e;
            }
            set(file, locks, InodeFlags.LOCKS);
        }
    }

    private static long raw(Fd file) throws ErrnoException {
        try {
            return file.ioctlWords(Ioctl.GET_FLAGS, 0) & 0xFFFF_FFFFL;
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTTY, Errno.EOPNOTSUPP, Errno.ENOSYS)) {
                return 0;
            }
            throw e;
        }
    }
}
