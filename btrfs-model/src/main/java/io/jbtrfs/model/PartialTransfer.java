package io.jbtrfs.model;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;

/**
 * A draft that was checkpointed and not yet published.
 *
 * @param key what the volume knows it by
 * @param token what was given to the last checkpoint
 */
public record PartialTransfer(Name key, Identity identity, Bytes token) {
    public static final int MAX_TOKEN_SIZE = 2048;

    private static final int FORMAT_VERSION = 1;
    private static final int FIXED_SIZE = 46;

    /** The stored form, without the key. It is described in docs/formats.md. */
    public Bytes encode() {
        Bytes name = identity.name().bytes();
        ByteBuffer out =
                ByteBuffer.allocate(FIXED_SIZE + name.length() + token.length()).order(ByteOrder.LITTLE_ENDIAN);
        UUID parent = identity.parentUuid();
        out.putInt(FORMAT_VERSION)
                .put(Uuids.toBytes(identity.uuid()))
                .put(parent == null ? new byte[16] : Uuids.toBytes(parent));
        out.putLong(identity.transid()).putShort((short) name.length());
        name.writeTo(out);
        token.writeTo(out);
        return Bytes.copyOf(out.array());
    }

    public static PartialTransfer decode(Name key, Bytes stored) throws IOException {
        byte[] bytes = stored.toArray();
        if (bytes.length < FIXED_SIZE
                || LittleEndian.i32(bytes, 0) != FORMAT_VERSION
                || LittleEndian.u16(bytes, 44) > bytes.length - FIXED_SIZE) {
            throw new DamagedException(
                    "the state of partial transfer '" + key + "' is damaged, or from a newer jbtrfs");
        }
        int nameEnd = FIXED_SIZE + LittleEndian.u16(bytes, 44);
        Identity identity = new Identity(
                Name.parse(stored.slice(FIXED_SIZE, nameEnd)),
                Uuids.read(bytes, 4),
                LittleEndian.i64(bytes, 36),
                Uuids.readOptional(bytes, 20));
        return new PartialTransfer(key, identity, stored.slice(nameEnd, bytes.length));
    }
}
