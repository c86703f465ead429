package io.jbtrfs.receive;

import io.jbtrfs.model.Bytes;
import org.jspecify.annotations.Nullable;

/** Says where in a stream the receiver makes its draft durable. */
public interface Checkpoints {
    Checkpoints NONE = _ -> null;

    /** Asked after each command, with the offset just past it. A token asks for a checkpoint, and is stored with it. */
    @Nullable
    Bytes tokenAt(long streamOffset);
}
