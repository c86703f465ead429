package io.jbtrfs.image.disk;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A file or block device. It owns the descriptor. */
public final class FileDevice implements Device {
    /** Smaller writes are left to the next flush, since the kernel can still merge them. */
    private static final int EARLY_WRITEBACK = 256 * 1024;

    private final Fd fd;
    private final HostPath path;
    private final boolean isFile;
    private final @Nullable Check unused;

    public FileDevice(Fd fd, HostPath path) throws IOException {
        this(fd, path, null);
    }

    /** The check is for {@link #requireUnused}. */
    public FileDevice(Fd fd, HostPath path, @Nullable Check unused) throws IOException {
        this.fd = fd;
        this.path = path;
        this.isFile = fd.stat().type() == FileType.REGULAR;
        this.unused = unused;
    }

    @Override
    public HostPath path() {
        return path;
    }

    @Override
    public long size() throws IOException {
        return fd.length();
    }

    @Override
    public void read(ByteBuffer into, long offset) throws IOException {
        long end = offset + into.remaining();
        try {
            fd.readAt(into, offset);
        } catch (ErrnoException e) {
            throw e.during("read '" + path + "' at byte " + offset);
        }
        if (into.hasRemaining()) {
            throw new DamagedException("'" + path + "' is cut short: it ends before byte " + end);
        }
    }

    @Override
    public void write(ByteBuffer data, long offset) throws IOException {
        int length = data.remaining();
        try {
            fd.writeAt(data, offset);
            if (length >= EARLY_WRITEBACK) {
                fd.startWriteback(offset, length);
            }
        } catch (ErrnoException e) {
            throw failure("write '" + path + "'", e);
        }
    }

    @Override
    public void flush() throws IOException {
        try {
            fd.syncData();
        } catch (ErrnoException e) {
            // The kernel keeps the pages that it could not write, and would show them to the next run as if it had.
            fd.dropCache();
            // Never a HostFullException: there is no telling which writes were lost, and a second flush would succeed.
            throw new IOException(failure("write '" + path + "'", e).getMessage(), e);
        }
    }

    @Override
    public void dropCache() throws IOException {
        fd.dropCache();
    }

    private IOException failure(String action, ErrnoException cause) {
        return isFile && cause.is(Errno.ENOSPC, Errno.EDQUOT)
                ? new HostFullException(
                        "cannot " + action + ", since the disk that holds it is full: " + cause.getMessage())
                : cause.during(action);
    }

    @Override
    public void discard(long offset, long length) throws IOException {
        try {
            if (isFile) {
                fd.punchHole(offset, length);
            }
        } catch (ErrnoException e) {
            if (!e.is(Errno.EOPNOTSUPP, Errno.ENOSYS)) {
                throw failure("punch free space out of '" + path + "'", e);
            }
        }
    }

    @Override
    public void allocate(long offset, long length) throws IOException {
        try {
            if (isFile) {
                fd.preallocate(offset, length, true);
            }
        } catch (ErrnoException e) {
            if (!e.is(Errno.EOPNOTSUPP, Errno.ENOSYS)) {
                throw failure("write '" + path + "'", e);
            }
        }
    }

    @Override
    public long hostRoom() throws IOException {
        return isFile ? fd.filesystem().availableBytes() : Long.MAX_VALUE;
    }

    @Override
    public void requireUnused() throws IOException {
        if (unused != null) {
            unused.run();
        }
    }

    @Override
    public void grow(long size) throws IOException {
        long present = size();
        if (size <= present) {
            return;
        }
        if (!isFile) {
            throw new IOException("the device '" + path + "' has only " + present + " bytes; enlarge it first");
        }
        try {
            fd.truncate(size);
        } catch (ErrnoException e) {
            throw e.during("grow '" + path + "' to " + size + " bytes");
        }
    }

    @Override
    public void close() throws IOException {
        try {
            fd.close();
        } catch (ErrnoException e) {
            throw failure("close '" + path + "'", e);
        }
    }
}
