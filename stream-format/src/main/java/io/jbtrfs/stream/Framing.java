package io.jbtrfs.stream;

import io.jbtrfs.model.Bytes;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** The layout of the stream header and of the frame around each command. Buffers must be little-endian. */
final class Framing {
    static final Bytes MAGIC = Bytes.of("btrfs-stream\0");
    static final int STREAM_HEADER_SIZE = 17;
    static final int HIGHEST_VERSION = 3;

    /** A command begins with its payload's length (u32), its type (u16) and its checksum (u32). */
    static final int COMMAND_HEADER_SIZE = 10;

    static final int TYPE_AT = 4;
    static final int CHECKSUM_AT = 6;

    /** An attribute begins with its type (u16) and its length (u16). From version 2 on, data has no length. */
    static final int ATTRIBUTE_HEADER_SIZE = 4;

    static final int MAX_ATTRIBUTE_SIZE = 65_535;
    static final int MAX_V1_COMMAND_SIZE = 64 * 1024;
    static final int MAX_COMMAND_SIZE = 16 * 1024 * 1024;

    private Framing() {}

    static int u16(ByteBuffer buffer, int at) {
        return Short.toUnsignedInt(buffer.getShort(at));
    }

    /** The checksum of the command between two indexes. Zeroes its checksum field, and leaves the position at its end. */
    static int checksum(ByteBuffer buffer, int start, int end, CRC32C crc) {
        // The format starts the register at 0 and CRC32C at all ones. Inverting the first four bytes makes up for that.
        int length = buffer.getInt(start);
        int limit = buffer.limit();
        buffer.putInt(start, ~length).putInt(start + CHECKSUM_AT, 0);
        crc.reset();
        crc.update(buffer.limit(end).position(start));
        buffer.limit(limit).putInt(start, length);
        return ~(int) crc.getValue();
    }
}
