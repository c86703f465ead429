package io.jbtrfs.model;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** UUIDs as btrfs stores them: 16 bytes in printed order, all zero for none. */
public final class Uuids {
    private Uuids() {}

    public static UUID read(byte[] bytes, int at) {
        return new UUID(
                Long.reverseBytes(LittleEndian.i64(bytes, at)), Long.reverseBytes(LittleEndian.i64(bytes, at + 8)));
    }

    public static @Nullable UUID readOptional(byte[] bytes, int at) {
        UUID uuid = read(bytes, at);
        return (uuid.getMostSignificantBits() | uuid.getLeastSignificantBits()) == 0 ? null : uuid;
    }

    public static void write(byte[] bytes, int at, @Nullable UUID uuid) {
        System.arraycopy(uuid == null ? new byte[16] : toBytes(uuid), 0, bytes, at, 16);
    }

    public static byte[] toBytes(UUID uuid) {
        return ByteBuffer.allocate(16)
                .putLong(uuid.getMostSignificantBits())
                .putLong(uuid.getLeastSignificantBits())
                .array();
    }
}
