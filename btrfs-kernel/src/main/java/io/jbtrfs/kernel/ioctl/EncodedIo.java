package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.FileExtent;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads and writes an extent's bytes as they are stored, without decoding them. One thread at a time. */
public final class EncodedIo {
    private static final int VECTOR = 128;

    private final ByteBuffer argument = NativeBuffers.allocate(VECTOR + 16);
    private final long vectorAddress = NativeBuffers.address(argument) + VECTOR;
    private @Nullable ByteBuffer staging;

    /** Asks for a read with undefined flags, which a kernel that has the ioctl refuses in another way. */
    public static boolean isKnownToKernel(Fd anyOnFilesystem) {
        try {
            anyOnFilesystem.ioctl(Ioctl.ENCODED_READ, Ioctl.argument().putLong(24, -1));
            return true;
        } catch (ErrnoException e) {
            return !e.is(Errno.ENOTTY);
        }
    }

    /** Reads from one extent, as much as fits and the kernel gives at once. */
    public void read(Fd file, long offset, ByteBuffer into) throws ErrnoException {
        ByteBuffer direct = into.isDirect() ? into : staging(into.remaining());
        prepare(direct, offset, 0, 0, 0, 0);
        int count = file.ioctl(Ioctl.ENCODED_READ, argument);
        if (!into.isDirect()) {
            into.put(into.position(), direct, 0, count);
        }
        into.position(into.position() + count);
    }

    /** Whether the last read was of this extent, from its first byte in the file. */
    public boolean lastReadWas(FileExtent.Regular extent) {
        return lastReadWasCompressed()
                && argument.getLong(40) == extent.decodedSize()
                && argument.getLong(48) == extent.offset();
    }

    boolean lastReadWasCompressed() {
        return argument.getInt(56) != 0;
    }

    public void write(Fd file, long offset, EncodedRange range, ByteBuffer data) throws ErrnoException {
        ByteBuffer direct =
                data.isDirect() ? data : staging(data.remaining()).put(0, data, data.position(), data.remaining());
        prepare(
                direct,
                offset,
                range.length(),
                range.decodedSize(),
                range.offset(),
                range.encoding().code());
        try {
            file.ioctl(Ioctl.ENCODED_WRITE, argument);
        } finally {
            Reference.reachabilityFence(direct);
        }
    }

    private void prepare(
            ByteBuffer direct, long offset, long length, long decodedSize, long decodedOffset, int encoding) {
        argument.putLong(0, vectorAddress)
                .putLong(8, 1)
                .putLong(16, offset)
                .putLong(32, length)
                .putLong(40, decodedSize);
        argument.putLong(48, decodedOffset)
                .putInt(56, encoding)
                .putLong(VECTOR, NativeBuffers.address(direct))
                .putLong(VECTOR + 8, direct.remaining());
    }

    private ByteBuffer staging(int size) {
        if (staging == null) {
            staging = NativeBuffers.allocate(Encoding.MAX_EXTENT_SIZE);
        }
        return staging.clear().limit(Math.min(size, Encoding.MAX_EXTENT_SIZE));
    }
}
