package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** Lends one thread native memory for the arguments and results of a call. */
final class Scratch {
    private static final int SIZE = 160 * 1024;
    private static final ThreadLocal<Scratch> LOCAL = ThreadLocal.withInitial(Scratch::new);

    private final ByteBuffer state =
            NativeBuffers.allocate((int) Linker.Option.captureStateLayout().byteSize());
    private final MemorySegment callState = MemorySegment.ofBuffer(state);
    private final ByteBuffer memory = NativeBuffers.allocate(SIZE);
    private final long base = NativeBuffers.address(memory);

    private Scratch() {}

    /** Emptied: what an earlier call put there is gone. */
    static Scratch get() {
        Scratch scratch = LOCAL.get();
        scratch.memory.clear();
        return scratch;
    }

    MemorySegment callState() {
        return callState;
    }

    /** On Linux, errno is all the state there is. */
    int errno() {
        return state.getInt(0);
    }

    /** The address of a C string. */
    long string(Bytes text) throws ErrnoException {
        if (text.indexOf('\0', 0) >= 0) {
            throw new ErrnoException(Errno.EINVAL.number());
        }
        long address = bytes(text);
        memory.put((byte) 0);
        return address;
    }

    long bytes(Bytes bytes) throws ErrnoException {
        if (bytes.length() >= memory.remaining()) {
            throw new ErrnoException(Errno.E2BIG.number());
        }
        long address = base + memory.position();
        bytes.writeTo(memory);
        return address;
    }

    /** The address of an array of 64-bit words. */
    long words(long... words) {
        long address = space(words.length * Long.BYTES);
        for (int i = 0; i < words.length; i++) {
            memory.putLong(indexOf(address) + i * Long.BYTES, words[i]);
        }
        return address;
    }

    /** The address of aligned room for a result. */
    long space(int size) {
        int start = (memory.position() + 7) & -8;
        memory.position(start + size);
        return base + start;
    }

    int room() {
        return memory.remaining() & -4096;
    }

    ByteBuffer memory() {
        return memory;
    }

    int indexOf(long address) {
        return (int) (address - base);
    }

    Bytes read(long address, long length) {
        return Bytes.copyOf(memory, indexOf(address), (int) length);
    }
}
