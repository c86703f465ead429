package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Enables fs-verity on a file. */
public final class Verity {
    private static final int ARGUMENT_SIZE = 128;

    private Verity() {}

    public static void enable(Fd readOnlyFile, int algorithm, int blockSize, Bytes salt, Bytes signature)
            throws IOException {
        ByteBuffer argument = NativeBuffers.allocate(ARGUMENT_SIZE + salt.length() + signature.length());
        long saltAddress = NativeBuffers.address(argument) + ARGUMENT_SIZE;
        argument.putInt(0, 1)
                .putInt(4, algorithm)
                .putInt(8, blockSize)
                .putInt(12, salt.length())
                .putLong(16, saltAddress);
        argument.putInt(24, signature.length()).putLong(32, saltAddress + salt.length());
        argument.put(ARGUMENT_SIZE, salt.concat(signature).toArray());
        try {
            readOnlyFile.ioctl(Ioctl.ENABLE_VERITY, argument);
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTTY, Errno.EOPNOTSUPP)) {
                throw new IOException(
                        "the target cannot enable fs-verity: its kernel or filesystem does not support it", e);
            }
            throw e;
        }
    }
}
