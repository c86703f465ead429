package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.EncodedIo;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Makes a draft's encoded writes so that {@link ExpectedExtents} can prove each of them. It has to hear of every other
 * change to the draft's data beforehand: a range must be proved before it changes again, and must hold nothing of this
 * draft that could pass for the write.
 */
final class EncodedWrites {
    /** Files whose numbers differ by this share a bit, which only costs time. */
    private static final int FILE_BITS = 1 << 23;

    private final EncodedIo io = new EncodedIo();
    private final ExpectedExtents expected;
    private final int sectorSize;
    private boolean supported;

    // The files whose data this draft may have changed: those that it created, and those of its parent.
    private long firstCreated = Long.MAX_VALUE;
    private final BitSet changedFiles = new BitSet();

    private @Nullable OpenInode current;

    /** Nothing that this draft has put into the current file lies beyond. */
    private long changedEnd;

    /** Where the current file ends, if an encoded write may have left its last sector partly filled. */
    private long tailEnd;

    /** It borrows the descriptor. */
    EncodedWrites(Fd draftTop, boolean isSubvolume) throws IOException {
        supported = isSubvolume;
        sectorSize = isSubvolume ? Subvolumes.sectorSize(draftTop) : 1;
        expected = new ExpectedExtents(draftTop, sectorSize);
    }

    /** False if the extent has to be decoded and written instead. */
    boolean write(OpenInode file, long offset, EncodedRange range, ByteBuffer data) throws IOException {
        // The kernel would take an empty payload or range, and write nothing.
        if (!supported || range.length() == 0 || !data.hasRemaining() || data.remaining() > Encoding.MAX_EXTENT_SIZE) {
            return false;
        }
        boolean changedBefore = prepare(file, offset, offset + range.length());
        if (changedBefore) {
            file.data().punchHole(offset, range.length());
        }
        try {
            io.write(file.data(), offset, range, data);
        } catch (ErrnoException e) {
            supported = !e.is(Errno.EPERM, Errno.ENOTTY, Errno.EOPNOTSUPP);
            if (supported && !e.is(Errno.EINVAL, Errno.ENOSPC)) {
                throw e;
            }
            return false;
        }
        long end = offset + range.length();
        changedEnd = Math.max(changedEnd, end);
        tailEnd = end % sectorSize == 0 ? tailEnd : end;
        expected.add(file.number(), offset, range, data.remaining());
        return true;
    }

    /** Before a write, a clone or a punch. */
    void beforeChange(OpenInode file, long offset, long length) throws IOException {
        prepare(file, offset, offset + length);
        changedEnd = Math.max(changedEnd, offset + length);
    }

    void beforeResize(OpenInode file, long size) throws IOException {
        prepare(file, size, size);
    }

    /** Whether {@link #beforeRemoval} has anything to do. */
    boolean isWaiting() {
        return !expected.isEmpty();
    }

    /** The file may have been cloned, and would take the evidence of a lost write with it. */
    void beforeRemoval(long inode) throws IOException {
        expected.requireThoseChangedBy(inode, 0, Long.MAX_VALUE);
    }

    /** Fails unless every write has arrived. The filesystem has just been synced. */
    void requireArrived() throws IOException {
        expected.requireAll();
    }

    /** Says whether the range may hold something of this draft. */
    private boolean prepare(OpenInode file, long start, long end) throws IOException {
        if (!supported && expected.isEmpty()) {
            return false;
        }
        if (!file.equals(current)) {
            turnTo(file);
        }
        if ((start < changedEnd || end > tailEnd) && isWaiting()) {
            expected.requireThoseChangedBy(file.number(), start, end);
        }
        return start < changedEnd;
    }

    private void turnTo(OpenInode file) throws IOException {
        // A checkpoint closes the file in the middle of its data.
        boolean reopened =
                current != null && !current.isFresh() && !file.isFresh() && current.number() == file.number();
        if (!reopened) {
            boolean changedBefore = markChanged(file);
            changedEnd = changedBefore ? file.sizeWhenOpened() : 0;
            tailEnd = changedBefore ? file.sizeWhenOpened() : Long.MAX_VALUE;
        }
        current = file;
    }

    /** Says whether it may have been changed before. New files are not asked for their numbers, which only rise. */
    private boolean markChanged(OpenInode file) throws IOException {
        if (file.isFresh()) {
            firstCreated = firstCreated == Long.MAX_VALUE ? file.number() : firstCreated;
            return false;
        }
        int bit = Math.floorMod(file.number(), FILE_BITS);
        boolean before = file.number() >= firstCreated || changedFiles.get(bit);
        changedFiles.set(bit);
        return before;
    }
}
