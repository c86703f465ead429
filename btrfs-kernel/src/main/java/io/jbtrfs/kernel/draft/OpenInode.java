package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.FileFlags;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Xattrs;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Changes the file or directory that a draft has open. While it is open, its immutable and append flags are lifted. On
 * closing, they come back, with the set-ID bits and the capability that a chown or a write took away.
 */
final class OpenInode implements Closeable {
    private static final int SET_ID_BITS = 06000;
    private static final long WRITEBACK_STRIDE = 8 << 20;

    private final Fd fd;
    private final boolean writable;
    private final boolean directory;
    private long number;
    private long sizeWhenOpened = -1;
    private long uid = -1;
    private long gid = -1;
    private int setIdBits;
    private @Nullable Bytes capability;
    private boolean stripped;
    private long locks;
    private long unflushedFrom;

    private OpenInode(Fd fd, boolean writable, boolean directory) {
        this.fd = fd;
        this.writable = writable;
        this.directory = directory;
    }

    /** For a file that was just created, and so has nothing to lose. Its owner is given where it is certain. */
    static OpenInode fresh(Fd fd, @Nullable User owner) {
        OpenInode inode = new OpenInode(fd, true, false);
        if (owner != null) {
            inode.uid = owner.uid();
            inode.gid = owner.gid();
        }
        return inode;
    }

    /** Takes over the descriptor, also when it fails. */
    static OpenInode existing(Fd fd, boolean writable) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Stat stat = cleanup.add(fd).stat();
            OpenInode inode = new OpenInode(fd, writable, stat.type() == FileType.DIRECTORY);
            inode.number = stat.inode();
            inode.sizeWhenOpened = stat.size();
            inode.uid = stat.uid();
            inode.gid = stat.gid();
            inode.setIdBits = stat.permissions() & SET_ID_BITS;
            inode.capability = fd.xattr(Xattrs.CAPABILITY).orElse(null);
            inode.locks = FileFlags.unlock(fd);
            cleanup.cancel();
            return inode;
        }
    }

    long number() throws IOException {
        number = number == 0 ? fd.stat().inode() : number;
        return number;
    }

    boolean isFresh() {
        return sizeWhenOpened < 0;
    }

    long sizeWhenOpened() {
        return Math.max(0, sizeWhenOpened);
    }

    boolean isWritable() {
        return writable;
    }

    boolean isDirectory() {
        return directory;
    }

    /** For calls that change the contents. */
    Fd data() {
        stripped = true;
        return fd;
    }

    void write(long offset, ByteBuffer data) throws IOException {
        long end = offset + data.remaining();
        data().writeAt(data, offset);
        if (offset < unflushedFrom) {
            unflushedFrom = offset;
        } else if (end - unflushedFrom >= WRITEBACK_STRIDE && end % WRITEBACK_STRIDE < end - offset) {
            // The disk can work while we go on, which shortens the sync at the end.
            long upTo = end - end % WRITEBACK_STRIDE;
            fd.startWriteback(unflushedFrom, upTo - unflushedFrom);
            unflushedFrom = upTo;
        }
    }

    void setOwner(long newUid, long newGid) throws IOException {
        if (newUid != uid || newGid != gid) {
            data().setOwner(newUid, newGid);
            uid = newUid;
            gid = newGid;
        }
    }

    void setPermissions(int permissions) throws IOException {
        fd.setPermissions(permissions);
        setIdBits = permissions & SET_ID_BITS;
    }

    void setTimes(Timestamp atime, Timestamp mtime) throws IOException {
        fd.setTimes(atime, mtime);
    }

    /** Null removes it. */
    void setXattr(Bytes name, @Nullable Bytes value) throws IOException {
        Unlocking.run(
                () -> {
                    if (value == null) {
                        fd.removeXattr(name);
                    } else {
                        fd.setXattr(name, value);
                    }
                },
                fd);
        if (name.equals(Xattrs.CAPABILITY)) {
            capability = value;
        }
    }

    void setFlags(long flags, long mask) throws IOException {
        FileFlags.set(fd, flags, mask & ~InodeFlags.LOCKS);
        locks = ((locks & ~mask) | (flags & mask)) & InodeFlags.LOCKS;
    }

    /** Changes the owner of a symlink or special file, which is never opened. */
    static void setOwner(Entry entry, long uid, long gid) throws IOException {
        int permissions = entry.stat().permissions();
        Optional<Bytes> capability = entry.xattr(Xattrs.CAPABILITY);
        entry.setOwner(uid, gid);
        if ((permissions & SET_ID_BITS) != 0) {
            entry.setPermissions(permissions);
        }
        if (capability.isPresent()) {
            entry.setXattr(Xattrs.CAPABILITY, capability.get());
        }
    }

    @Override
    public void close() throws IOException {
        try (fd) {
            if (stripped && setIdBits != 0) {
                fd.setPermissions(fd.stat().permissions() | setIdBits);
            }
            if (stripped && capability != null) {
                fd.setXattr(Xattrs.CAPABILITY, capability);
            }
            FileFlags.relock(fd, locks);
        }
    }
}
