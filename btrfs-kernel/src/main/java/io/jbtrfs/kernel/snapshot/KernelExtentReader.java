package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.EncodedIo;
import io.jbtrfs.kernel.ioctl.FileHandles;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads file data by inode and offset, so that it does not matter where a balance has put it meanwhile. */
final class KernelExtentReader implements ExtentReader {
    private final Fd top;
    private final long subvolumeId;
    private final EncodedIo encoded = new EncodedIo();
    private @Nullable Fd file;
    private long openInode;
    private long expectedInode;
    private long expectedGeneration;

    KernelExtentReader(Fd top, long subvolumeId) {
        this.top = top;
        this.subvolumeId = subvolumeId;
    }

    @Override
    public void expect(long inode, long generation) {
        expectedInode = inode;
        expectedGeneration = generation;
    }

    @Override
    public void readDecoded(long inode, FileExtent.Regular extent, long fileOffset, ByteBuffer into)
            throws IOException {
        open(inode).readAt(into, fileOffset);
        if (into.hasRemaining()) {
            throw new IOException("the file is shorter than its extents say");
        }
    }

    @Override
    public void readStored(long inode, FileExtent.Regular extent, ByteBuffer into) throws IOException {
        try {
            encoded.read(open(inode), extent.start(), into);
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTTY)) {
                throw new AdvisedException(
                        "this kernel cannot read compressed extents; that needs Linux 5.18",
                        e,
                        new Advice.WithOption("compressed-data", "leave out %s"));
            }
            throw e;
        }
        if (into.hasRemaining() || !encoded.lastReadWas(extent)) {
            throw new IOException("the extent at " + extent.start() + " changed while it was being read; try again");
        }
    }

    private Fd open(long inode) throws IOException {
        if (file == null || openInode != inode) {
            close();
            try {
                file = inode == expectedInode
                        ? FileHandles.open(top, subvolumeId, inode, expectedGeneration)
                        : FileHandles.open(top, subvolumeId, inode);
            } catch (ErrnoException e) {
                throw e.is(Errno.EPERM) ? e.during("open a file by number without CAP_DAC_READ_SEARCH") : e;
            }
            openInode = inode;
        }
        return file;
    }

    @Override
    public void close() throws IOException {
        Fd closing = file;
        file = null;
        if (closing != null) {
            closing.close();
        }
    }
}
