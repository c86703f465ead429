package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Puts a stream on a connection. */
public final class StreamSender {
    private StreamSender() {}

    /** Returns early, with false, if the far side has something to say or is gone. */
    public static boolean send(StreamChunks stream, Connection connection, WireCompression compression)
            throws IOException {
        try (FrameCompressor compressor = new FrameCompressor(compression)) {
            for (StreamChunks.Chunk chunk; (chunk = stream.next()) != null; ) {
                ByteBuffer data = chunk.data();
                // Equal pieces, as a sliver at the end would mislead the compressor about what follows.
                for (int pieces = Math.ceilDiv(data.remaining(), Frames.MAX_PAYLOAD); pieces > 0; pieces--) {
                    int size = Math.ceilDiv(data.remaining(), pieces);
                    FrameCompressor.Packed packed = compressor.pack(Buffers.take(data, size));
                    if (!connection.sendData(
                            packed.kind(), packed.payload(), size, pieces == 1 ? chunk.token() : null)) {
                        return false;
                    }
                }
            }
        }
        connection.send(Wire.Message.newBuilder()
                .setEnd(Wire.Empty.getDefaultInstance())
                .build());
        return true;
    }
}
