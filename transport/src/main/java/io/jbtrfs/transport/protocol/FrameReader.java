package io.jbtrfs.transport.protocol;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Cuts a link's input into frames, and checks each length before anything is allocated for it. */
final class FrameReader {
    private final Duplex link;
    private final FrameQueue inbox;
    private final int maxMessageSize;
    private final ByteBuffer small = ByteBuffer.allocateDirect(Long.BYTES);
    private final AtomicLong count = new AtomicLong();
    private ByteString parts = ByteString.EMPTY;
    private volatile long listeningSince = System.nanoTime();
    private volatile boolean listening = true;

    FrameReader(Duplex link, FrameQueue inbox, int maxMessageSize) {
        this.link = link;
        this.inbox = inbox;
        this.maxMessageSize = maxMessageSize;
    }

    /** Fills the inbox until the link or the inbox fails. */
    void run() throws IOException {
        readGreeting();
        while (true) {
            int header = fill(small.clear().limit(Frames.HEADER_SIZE)).getInt();
            Frames.Kind kind = Frames.Kind.ofCode(header >>> 24);
            int size = header & 0xFF_FFFF;
            if (size > kind.maxPayload) {
                throw new ProtocolException("a frame of " + size + " bytes, and the limit is " + kind.maxPayload);
            }
            if ((size == 0 && kind != Frames.Kind.KEEPALIVE) || (kind == Frames.Kind.ACK && size != Long.BYTES)) {
                throw new ProtocolException("a frame that is too short");
            }
            switch (kind) {
                case KEEPALIVE -> {}
                case ACK -> inbox.acknowledge(fill(small.clear()).getLong());
                case MESSAGE_PART -> readPart(size);
                case MESSAGE -> {
                    readPart(size);
                    inbox.put(new Frame.Control(parseParts()));
                }
                case DATA, DATA_ZSTD, DATA_LZ4 ->
                    inbox.put(new Frame.Data(kind, fill(Frames.borrow().limit(size))));
            }
        }
    }

    long bytesRead() {
        return count.get();
    }

    /** How long it has waited for a byte. While the inbox is full it is not waiting for one. */
    Duration silence() {
        return listening ? Duration.ofNanos(System.nanoTime() - listeningSince) : Duration.ZERO;
    }

    private void readGreeting() throws IOException {
        small.clear();
        while (small.hasRemaining()) {
            readSome(small);
            Bytes seen = Bytes.copyOf(small, 0, small.position());
            if (!Frames.GREETING.startsWith(seen)) {
                throw new ProtocolException("'" + seen
                        + "...' in place of a greeting; over ssh, look for a login script that prints something");
            }
        }
    }

    private void readPart(int size) throws IOException {
        if (size > maxMessageSize - parts.size()) {
            throw new ProtocolException("a message of more than " + maxMessageSize + " bytes");
        }
        parts = parts.concat(ByteString.copyFrom(fill(ByteBuffer.allocate(size))));
    }

    private Wire.Message parseParts() throws ProtocolException {
        try {
            return Wire.Message.parseFrom(parts);
        } catch (InvalidProtocolBufferException _) {
            throw new ProtocolException("a message that is not valid protobuf");
        } finally {
            parts = ByteString.EMPTY;
        }
    }

    private ByteBuffer fill(ByteBuffer buffer) throws IOException {
        while (buffer.hasRemaining()) {
            readSome(buffer);
        }
        return buffer.flip();
    }

    private void readSome(ByteBuffer buffer) throws IOException {
        listeningSince = System.nanoTime();
        listening = true;
        int read = link.read(buffer);
        listening = false;
        if (read < 0) {
            throw new java.io.EOFException("the other side closed it");
        }
        count.addAndGet(read);
    }
}
