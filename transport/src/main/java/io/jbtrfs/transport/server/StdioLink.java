package io.jbtrfs.transport.server;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.protocol.Closing;
import io.jbtrfs.transport.protocol.Duplex;
import io.jbtrfs.transport.protocol.Frames;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;

/** Carries a link over this process's standard input and output. Closing a file channel wakes the threads that wait in it. */
final class StdioLink implements Duplex, ReadableByteChannel {
    private static final int PIPE_SIZE = 1 << 20;

    private final FileChannel in = new FileInputStream(FileDescriptor.in).getChannel();
    private final FileChannel out = new FileOutputStream(FileDescriptor.out).getChannel();
    private final ByteBuffer peeked =
            ByteBuffer.allocate(Frames.GREETING.length()).flip();

    StdioLink() throws IOException {
        Fd.standardInput().resizePipe(PIPE_SIZE);
        Fd.standardOutput().resizePipe(PIPE_SIZE);
    }

    /** The first few bytes, or fewer if the input ends. They are still there to be read. */
    Bytes peek() throws IOException {
        peeked.clear();
        for (int count = 0; count >= 0 && peeked.hasRemaining(); ) {
            count = in.read(peeked);
        }
        return Bytes.copyOf(peeked.flip(), 0, peeked.limit());
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        return peeked.hasRemaining() ? Buffers.move(peeked, into) : in.read(into);
    }

    @Override
    public void write(ByteBuffer head, ByteBuffer body) throws IOException {
        ByteBuffer[] both = {head, body};
        while (head.hasRemaining() || body.hasRemaining()) {
            out.write(both);
        }
    }

    @Override
    public boolean isOpen() {
        return in.isOpen();
    }

    @Override
    public void close() {
        abort();
    }

    @Override
    public void abort() {
        Closing.quietly(out);
        Closing.quietly(in);
    }
}
