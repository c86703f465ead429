package io.jbtrfs.transport.protocol;

import io.jbtrfs.transport.wire.Wire;
import java.nio.ByteBuffer;

/** What a connection delivers. Keepalives and acknowledgements never get this far. */
sealed interface Frame {
    record Control(Wire.Message message) implements Frame {}

    /** The buffer is from {@link Frames#borrow}, and now the taker's. */
    record Data(Frames.Kind kind, ByteBuffer payload) implements Frame {}
}
