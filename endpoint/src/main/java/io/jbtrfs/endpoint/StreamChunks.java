package io.jbtrfs.endpoint;

import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream, piece by piece. */
public interface StreamChunks {
    /** The next piece, or null after the last. Its buffer is borrowed until the next call. */
    @Nullable
    Chunk next() throws IOException;

    /** A piece that is not empty, with the token that resumes the stream just after it, where there is one. */
    record Chunk(ByteBuffer data, @Nullable Bytes token) {}
}
