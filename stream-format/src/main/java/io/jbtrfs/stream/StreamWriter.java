package io.jbtrfs.stream;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;

/**
 * Writes streams to a blocking channel, through a buffer. A stream is {@link #startStream()}, a subvolume's commands and
 * {@link Command.End}. The writer belongs to one thread, and never closes the channel.
 */
public final class StreamWriter {
    private static final int BUFFER_SIZE = 512 * 1024;

    private final WritableByteChannel channel;
    private final CommandEncoder encoder;
    private ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_SIZE);
    private long flushed;

    /** A writer of version 1, 2 or 3. */
    public StreamWriter(WritableByteChannel channel, int version) {
        this.channel = channel;
        this.encoder = new CommandEncoder(version);
    }

    /** Writes a stream header. */
    public void startStream() throws IOException {
        makeRoom(Framing.STREAM_HEADER_SIZE);
        encoder.header(buffer);
    }

    /** Writes a command as it is. Its data is copied before this returns. */
    public void write(Command command) throws IOException {
        makeRoom(Math.min(encoder.sizeOf(command), Framing.MAX_COMMAND_SIZE));
        encoder.encode(command, buffer);
    }

    /** Hands everything written so far to the channel. */
    public void flush() throws IOException {
        buffer.flip();
        try {
            while (buffer.hasRemaining()) {
                flushed += channel.write(buffer);
            }
        } finally {
            buffer.compact();
        }
    }

    /** How many bytes have been written, flushed or not. */
    public long offset() {
        return flushed + buffer.position();
    }

    private void makeRoom(int size) throws IOException {
        if (size > buffer.remaining()) {
            flush();
        }
        if (size > buffer.capacity()) {
            buffer = ByteBuffer.allocateDirect(Integer.highestOneBit(size - 1) * 2);
        }
    }
}
