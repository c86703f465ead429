package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.MalformedPathException;
import java.nio.ByteBuffer;

/** Gives the request numbers, built as on x86-64 and aarch64, and the memory for their arguments. */
public final class Ioctl {
    private static final long IN = 1L << 30;
    private static final long OUT = 2L << 30;
    private static final int BTRFS = 0x94 << 8;
    private static final int FILE = 'f' << 8;

    public static final long SYNC = BTRFS | 8;
    public static final long CLONE_RANGE = IN | 32 << 16 | BTRFS | 13;
    static final long SUBVOL_CREATE = IN | 4096 << 16 | BTRFS | 14;
    static final long SNAP_DESTROY = IN | 4096 << 16 | BTRFS | 15;
    static final long TREE_SEARCH_V2 = IN | OUT | 112 << 16 | BTRFS | 17;
    public static final long INO_LOOKUP = IN | OUT | 4096 << 16 | BTRFS | 18;
    static final long SNAP_CREATE_V2 = IN | 4096 << 16 | BTRFS | 23;
    static final long SUBVOL_SETFLAGS = IN | 8 << 16 | BTRFS | 26;
    public static final long FS_INFO = OUT | 1024 << 16 | BTRFS | 31;
    static final long SET_RECEIVED_SUBVOL = IN | OUT | 200 << 16 | BTRFS | 37;
    public static final long SEND = IN | 72 << 16 | BTRFS | 38;
    public static final long LOGICAL_INO_V2 = IN | OUT | 56 << 16 | BTRFS | 59;
    static final long GET_SUBVOL_INFO = OUT | 504 << 16 | BTRFS | 60;
    static final long GET_SUBVOL_ROOTREF = IN | OUT | 4096 << 16 | BTRFS | 61;
    static final long INO_LOOKUP_USER = IN | OUT | 4096 << 16 | BTRFS | 62;
    static final long ENCODED_READ = OUT | 128 << 16 | BTRFS | 64;
    static final long ENCODED_WRITE = IN | 128 << 16 | BTRFS | 64;
    static final long GET_FLAGS = OUT | 8 << 16 | FILE | 1;
    static final long SET_FLAGS = IN | 8 << 16 | FILE | 2;
    static final long GET_EXTENDED_FLAGS = OUT | 28 << 16 | 'X' << 8 | 31;
    static final long SET_EXTENDED_FLAGS = IN | 28 << 16 | 'X' << 8 | 32;
    static final long ENABLE_VERITY = IN | 128 << 16 | FILE | 133;

    private static final int ARGUMENT_SIZE = 4096;
    private static final byte[] ZEROS = new byte[ARGUMENT_SIZE];
    private static final ThreadLocal<ByteBuffer> ARGUMENT =
            ThreadLocal.withInitial(() -> NativeBuffers.allocate(ARGUMENT_SIZE));

    private Ioctl() {}

    /** The number of a btrfs request that the header declares with _IO. */
    public static long plain(int number) {
        return BTRFS | number;
    }

    /** With _IOW. */
    public static long in(int number, int size) {
        return IN | (long) size << 16 | plain(number);
    }

    /** With _IOR. */
    public static long out(int number, int size) {
        return OUT | (long) size << 16 | plain(number);
    }

    /** With _IOWR. */
    public static long inOut(int number, int size) {
        return IN | out(number, size);
    }

    /** This thread's zeroed page for an argument, good until the next one is asked for. */
    public static ByteBuffer argument() {
        return ARGUMENT.get().put(0, ZEROS);
    }

    public static byte[] result(ByteBuffer argument, int size) {
        byte[] bytes = new byte[size];
        argument.get(0, bytes);
        return bytes;
    }

    /** The C string in a field. */
    public static Bytes string(ByteBuffer argument, int at, int fieldSize) {
        int length = 0;
        while (length < fieldSize && argument.get(at + length) != 0) {
            length++;
        }
        return Bytes.copyOf(argument, at, length);
    }

    /** A directory's path as the lookups give it, with a slash at its end. */
    static BytePath directoryPath(ByteBuffer argument, int at) throws MalformedPathException {
        Bytes path = string(argument, at, ARGUMENT_SIZE - at);
        return path.isEmpty() ? BytePath.TOP : BytePath.parse(path.slice(0, path.length() - 1));
    }
}
