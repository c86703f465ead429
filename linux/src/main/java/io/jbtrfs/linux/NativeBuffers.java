package io.jbtrfs.linux;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Allocates memory that system calls can use in place. */
public final class NativeBuffers {
    private NativeBuffers() {}

    /** Zeroed, and in the machine's byte order. */
    public static ByteBuffer allocate(int size) {
        return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
    }

    /** The address of a direct buffer's position. It holds only while the buffer is reachable. */
    public static long address(ByteBuffer buffer) {
        if (!buffer.isDirect()) {
            throw new IllegalArgumentException("the buffer is on the heap");
        }
        return MemorySegment.ofBuffer(buffer).address();
    }
}
