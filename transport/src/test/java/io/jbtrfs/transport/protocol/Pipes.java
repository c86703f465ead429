package io.jbtrfs.transport.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;

/** One end of a link within this process. */
public record Pipes(Pipe.SourceChannel in, Pipe.SinkChannel out) implements Duplex {
    @Override
    public int read(ByteBuffer into) throws IOException {
        return in.read(into);
    }

    @Override
    public void write(ByteBuffer head, ByteBuffer body) throws IOException {
        while (head.hasRemaining() || body.hasRemaining()) {
            out.write(new ByteBuffer[] {head, body});
        }
    }

    @Override
    public void abort() {
        Closing.quietly(in);
        Closing.quietly(out);
    }
}
