package io.jbtrfs.it.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** Changes the data in a stream, and keeps its checksums right. */
final class ForgedStreams {
    private static final int STREAM_HEADER = 17;
    private static final int COMMAND_HEADER = 10;

    private ForgedStreams() {}

    /** Replaces a text in the file by another of the same length, and makes the checksums fit. */
    static Path withText(Path stream, String old, String replacement) throws IOException {
        String text = Files.readString(stream, StandardCharsets.ISO_8859_1);
        assertThat(text).contains(old);
        ByteBuffer bytes = ByteBuffer.wrap(text.replace(old, replacement).getBytes(StandardCharsets.ISO_8859_1))
                .order(ByteOrder.LITTLE_ENDIAN);
        for (int at = STREAM_HEADER; at < bytes.limit(); at += COMMAND_HEADER + bytes.getInt(at)) {
            int size = COMMAND_HEADER + bytes.getInt(at);
            bytes.putInt(at + 6, 0);
            // A stream's CRC starts from 0 and is not inverted; the CRC of as many zeros is the difference.
            bytes.putInt(at + 6, crc(bytes.slice(at, size)) ^ crc(ByteBuffer.allocate(size)));
        }
        return Files.write(stream, bytes.array());
    }

    private static int crc(ByteBuffer data) {
        CRC32C crc = new CRC32C();
        crc.update(data);
        return (int) crc.getValue();
    }
}
