package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import java.nio.ByteBuffer;

/** Makes the system calls that concern the machine, the process or the thread, and no file. */
public final class Host {
    private Host() {}

    public static int pageSize() throws ErrnoException {
        return (int) Libc.GETPAGESIZE.call(Scratch.get(), 0, 0, 0, 0);
    }

    /** Leaves the terminal's session, so that its signals no longer arrive. */
    public static void startSession() throws ErrnoException {
        Libc.SETSID.call(Scratch.get(), 0, 0, 0, 0);
    }

    /** Sets the calling thread's class and level, as ionice(1) numbers them. */
    public static void setIoPriority(int ioClass, int level) throws ErrnoException {
        Libc.SYSCALL.call(Scratch.get(), Architecture.CURRENT.ioPrioritySetCall, 1, 0, (long) ioClass << 13 | level);
    }

    /** The last megabyte of the kernel's messages. */
    public static Bytes kernelLog() throws ErrnoException {
        int readAll = 3;
        ByteBuffer log = NativeBuffers.allocate(1 << 20);
        long length = Libc.KLOGCTL.call(Scratch.get(), readAll, NativeBuffers.address(log), log.capacity(), 0);
        return Bytes.copyOf(log, 0, (int) length);
    }
}
