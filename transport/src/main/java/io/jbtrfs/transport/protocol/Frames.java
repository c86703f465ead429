package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.local.CheckpointingInput;
import io.jbtrfs.model.Bytes;
import java.nio.ByteBuffer;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** The constants of the framing, and the buffers that frames pass through. */
public final class Frames {
    public static final Bytes GREETING = Bytes.of("jbtrfs\r\n");
    static final int HEADER_SIZE = 4;
    public static final int MAX_PAYLOAD = 256 * 1024;

    /** With a frame, this fits the smallest window. */
    static final long ACK_DISTANCE = 512 * 1024;

    /** Direct memory is freed only by a collection, which a busy server has little other reason for. */
    private static final BlockingQueue<ByteBuffer> SPARE = new ArrayBlockingQueue<>(256);

    private Frames() {}

    /** The version of the protocol. */
    public static final int VERSION = 1;

    /** How many stream bytes may be unacknowledged. */
    static long window() {
        return Math.clamp(CheckpointingInput.checkpointDistance() / 4, 1 << 20, 16 << 20);
    }

    enum Kind {
        KEEPALIVE(0, 0),
        MESSAGE(1, MAX_PAYLOAD),
        MESSAGE_PART(2, MAX_PAYLOAD),
        ACK(3, Long.BYTES),
        DATA(4, MAX_PAYLOAD),
        DATA_ZSTD(5, MAX_PAYLOAD),
        DATA_LZ4(6, MAX_PAYLOAD);

        final int code;
        final int maxPayload;

        Kind(int code, int maxPayload) {
            this.code = code;
            this.maxPayload = maxPayload;
        }

        int header(int payloadSize) {
            return code << 24 | payloadSize;
        }

        static Kind ofCode(int code) throws ProtocolException {
            for (Kind kind : values()) {
                if (kind.code == code) {
                    return kind;
                }
            }
            throw new ProtocolException("a frame of the unknown kind " + code);
        }
    }

    static ByteBuffer borrow() {
        ByteBuffer spare = SPARE.poll();
        return spare == null ? ByteBuffer.allocateDirect(MAX_PAYLOAD) : spare.clear();
    }

    static void giveBack(ByteBuffer buffer) {
        boolean _ = SPARE.offer(buffer);
    }
}
