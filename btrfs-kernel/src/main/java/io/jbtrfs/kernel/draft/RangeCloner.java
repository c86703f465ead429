package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.TreeMismatchException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Shares or copies a range of one file into another. */
final class RangeCloner {
    private static final int BUFFER_SIZE = 256 * 1024;

    private @Nullable ByteBuffer buffer;

    /** Length 0 is to the end of the source. */
    void cloneOrCopy(Fd source, long sourceOffset, long length, Fd target, long offset) throws IOException {
        try {
            target.ioctlWords(Ioctl.CLONE_RANGE, source.number(), sourceOffset, length, offset);
            return;
        } catch (ErrnoException e) {
            if (!e.is(Errno.EINVAL, Errno.EXDEV, Errno.EOPNOTSUPP, Errno.ENOTTY, Errno.ENOSYS)) {
                throw e;
            }
        }
        copy(source, sourceOffset, length, target, offset);
    }

    /** Has the effect of a clone, on any filesystem and at any alignment. */
    void copy(Fd source, long sourceOffset, long length, Fd target, long offset) throws IOException {
        Stat from = source.stat();
        long count = length == 0 ? from.size() - sourceOffset : length;
        if (count < 0 || count > from.size() - sourceOffset) {
            throw new TreeMismatchException(
                    "the clone source has " + from.size() + " bytes, and needs " + (sourceOffset + length));
        }
        Stat to = target.stat();
        if (from.isSameFile(to) && Math.abs(offset - sourceOffset) < count) {
            throw new TreeMismatchException("the range overlaps its source");
        }
        copyWithHoles(source, sourceOffset, sourceOffset + count, target, offset - sourceOffset, to.size());
    }

    private void copyWithHoles(Fd source, long start, long end, Fd target, long shift, long targetSize)
            throws IOException {
        for (long at = start; at < end; ) {
            long data = Math.min(source.nextData(at), end);
            if (data > at && at + shift < targetSize) {
                target.punchHole(at + shift, data - at);
            }
            at = data == end ? end : Math.min(source.nextHole(data), end);
            copyData(source, data, at, target, shift);
        }
        if (end > start && end + shift > targetSize) {
            target.truncate(end + shift);
        }
    }

    private void copyData(Fd source, long start, long end, Fd target, long shift) throws IOException {
        if (buffer == null) {
            buffer = NativeBuffers.allocate(BUFFER_SIZE);
        }
        for (long at = start; at < end; at += BUFFER_SIZE) {
            source.readAt(buffer.clear().limit((int) Math.min(BUFFER_SIZE, end - at)), at);
            if (buffer.hasRemaining()) {
                throw new IOException("the clone source shrank while it was being copied");
            }
            target.writeAt(buffer.flip(), at + shift);
        }
    }
}
