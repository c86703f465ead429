package io.jbtrfs.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.transport.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import net.jpountz.lz4.LZ4Factory;

/**
 * What one side says before it waits for the other: a request or a reply, with its stream if it has one. It is read as
 * docs/protocol.md says, and not by the product's own framing.
 *
 * @param bytes all its frames as they came
 * @param stream what its data frames hold
 */
record Turn(Bytes bytes, Wire.Message message, Bytes stream) {
    private static final Bytes GREETING = Bytes.of("jbtrfs\r\n");
    private static final int MAX_PAYLOAD = 256 * 1024;

    static Turn of(Wire.Message message) {
        ByteBuffer frame = ByteBuffer.allocate(4 + message.getSerializedSize());
        frame.putInt(1 << 24 | message.getSerializedSize()).put(message.toByteArray());
        return new Turn(Bytes.copyOf(frame.array()), message, Bytes.EMPTY);
    }

    /** Null at the end of the input. A reply is read with the request that it answers, and a request with null. */
    static Turn read(InputStream in, Turn request) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        ByteArrayOutputStream parts = new ByteArrayOutputStream();
        Wire.Message first = null;
        for (byte[] header = in.readNBytes(4); header.length > 0; header = in.readNBytes(4)) {
            byte[] payload =
                    in.readNBytes(header[0] == 'j' ? 4 : ByteBuffer.wrap(header).getInt() & 0xFF_FFFF);
            bytes.writeBytes(header);
            bytes.writeBytes(payload);
            switch (header[0]) {
                case 'j' -> assertThat(Bytes.copyOf(bytes.toByteArray())).isEqualTo(GREETING);
                case 0, 3 -> {}
                case 1, 2 -> parts.writeBytes(payload);
                case 4 -> stream.writeBytes(payload);
                case 5 -> stream.writeBytes(Zstd.decompress(payload, MAX_PAYLOAD));
                case 6 ->
                    stream.writeBytes(
                            LZ4Factory.safeInstance().safeDecompressor().decompress(payload, MAX_PAYLOAD));
                default -> throw new AssertionError("a frame of the unknown kind " + header[0]);
            }
            if (header[0] == 1) {
                Wire.Message message = Wire.Message.parseFrom(parts.toByteArray());
                parts.reset();
                first = first == null ? message : first;
                boolean opensStream = message.hasReceive()
                        || (message.hasSized() && request.message().hasSend());
                if (!opensStream && !message.hasToken()) {
                    return new Turn(Bytes.copyOf(bytes.toByteArray()), first, Bytes.copyOf(stream.toByteArray()));
                }
            }
        }
        assertThat(first).as("the message of a turn that was cut short").isNull();
        return null;
    }

    void writeTo(OutputStream out) throws IOException {
        out.write(bytes.toArray());
        out.flush();
    }

    /** The message's fields, one a line, except those with these names. */
    @SuppressWarnings("LiteProtoToString") // No optimiser renames the fields here.
    List<String> fieldsExcept(Set<String> names) {
        return message.toString()
                .lines()
                .filter(line -> !line.strip().startsWith("#")
                        && !names.contains(line.strip().replaceFirst(":.*", "")))
                .toList();
    }
}
