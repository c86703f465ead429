package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reads the stream that is arriving on a connection. Frames are handed on only once the token after them is here, so that a
 * stream that breaks off ends where a checkpoint can be made.
 */
public final class IncomingStream implements StreamChunks {
    /** Beyond this many with no token, they are handed on all the same. */
    private static final int MOST_HELD = 6;

    private final Connection connection;
    private final String peer;
    private final Deque<Chunk> held = new ArrayDeque<>();
    private @Nullable Chunk lent;
    private long bytes;
    private volatile boolean complete;

    public IncomingStream(Connection connection, String peer) {
        this.connection = connection;
        this.peer = peer;
    }

    @Override
    public @Nullable Chunk next() throws IOException {
        if (lent != null) {
            Frames.giveBack(lent.data());
            lent = null;
        }
        while (!complete
                && held.size() < MOST_HELD
                && (held.isEmpty() || held.getLast().token() == null)) {
            receiveFrame();
        }
        lent = held.poll();
        return lent;
    }

    public long bytes() {
        return bytes;
    }

    public boolean isComplete() {
        return complete;
    }

    private void receiveFrame() throws IOException {
        Frame frame = connection.take();
        Bytes token = null;
        if (frame instanceof Frame.Control(Wire.Message message) && message.hasToken()) {
            token = FromWire.token(message.getToken());
            frame = connection.take();
        }
        switch (frame) {
            case Frame.Data data -> {
                ByteBuffer plain = plain(data);
                bytes += plain.remaining();
                connection.consumed(plain.remaining());
                held.add(new Chunk(plain, token));
            }
            case Frame.Control(Wire.Message message) -> {
                if (message.hasFailure()) {
                    throw WireFailures.fromWire(message.getFailure(), peer);
                }
                if (!message.hasEnd()) {
                    throw new ProtocolException("a message that has no place in a stream");
                }
                complete = true;
            }
        }
    }

    private static ByteBuffer plain(Frame.Data frame) throws ProtocolException {
        if (frame.kind() == Frames.Kind.DATA) {
            return frame.payload();
        }
        ByteBuffer plain = FrameCompressor.unpack(frame, Frames.borrow());
        Frames.giveBack(frame.payload());
        return plain;
    }
}
