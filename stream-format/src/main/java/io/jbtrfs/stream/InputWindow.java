package io.jbtrfs.stream;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ReadableByteChannel;

/** The bytes that have been read from a channel and not yet consumed, in one piece. */
final class InputWindow {
    private static final int FIRST_CAPACITY = 1024 * 1024;

    private final ReadableByteChannel channel;
    private final boolean exact;
    private ByteBuffer buffer;
    private int start;
    private int end;
    private long offset;

    InputWindow(ReadableByteChannel channel, boolean exact) {
        this(channel, exact, ByteBuffer.allocateDirect(FIRST_CAPACITY));
    }

    InputWindow(ReadableByteChannel channel, boolean exact, ByteBuffer buffer) {
        this.channel = channel;
        this.exact = exact;
        this.buffer = buffer.clear().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** For absolute access. {@link #fill} may move the bytes, or replace the buffer. */
    ByteBuffer buffer() {
        return buffer;
    }

    /** The index of the first unconsumed byte. */
    int start() {
        return start;
    }

    int available() {
        return end - start;
    }

    /** How many bytes have been consumed. */
    long offset() {
        return offset;
    }

    void consume(int count) {
        start += count;
        offset += count;
    }

    /**
     * Reads until {@code needed} bytes are available, and returns false if the input ends first. An exact window takes
     * at most {@code ahead} bytes more.
     */
    boolean fill(int needed, int ahead) throws IOException {
        if (available() >= needed) {
            return true;
        }
        makeRoom(needed + ahead);
        while (available() < needed) {
            int count = channel.read(buffer.limit(exact ? start + needed + ahead : buffer.capacity())
                    .position(end));
            buffer.clear();
            if (count < 0) {
                return false;
            }
            end += count;
        }
        return true;
    }

    private void makeRoom(int size) {
        if (size > buffer.capacity()) {
            int doubled = Math.min(buffer.capacity() * 2, Framing.MAX_COMMAND_SIZE);
            moveTo(ByteBuffer.allocateDirect(Math.max(size, doubled)).order(ByteOrder.LITTLE_ENDIAN));
        } else if (start + size > buffer.capacity() || start > buffer.capacity() / 2) {
            moveTo(buffer);
        }
    }

    private void moveTo(ByteBuffer target) {
        target.put(0, buffer, start, available());
        buffer = target;
        end -= start;
        start = 0;
    }
}
