package io.jbtrfs.transport;

import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Puts a stream on a connection. */
final class StreamSender {
    private StreamSender() {}

    /** Returns early, with false, if the far side has something to say or is gone. */
    static boolean send(Chunks stream, Connection connection, WireCompression compression) throws IOException {
        try (FrameCompressor compressor = new FrameCompressor(compression)) {
            for (Chunks.Chunk chunk; (chunk = stream.next()) != null; ) {
                ByteBuffer data = chunk.data();
                while (data.hasRemaining()) {
                    ByteBuffer piece = Buffers.take(data, Frames.MAX_PAYLOAD);
                    if (!data.hasRemaining() && chunk.token() != null) {
                        connection.send(Wire.Message.newBuilder()
                                .setToken(ToWire.bytes(chunk.token()))
                                .build());
                    }
                    int size = piece.remaining();
                    FrameCompressor.Packed packed = compressor.pack(piece);
                    if (!connection.sendData(packed.kind(), packed.payload(), size)) {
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
