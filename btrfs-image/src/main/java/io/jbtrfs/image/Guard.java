package io.jbtrfs.image;

import java.io.Closeable;
import java.io.IOException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Keeps others away from a device while we use it. */
interface Guard extends Closeable {
    /** Waits for our turn. A writer names a snapshot of the stream that it is about to receive, if it knows one. */
    void acquire(@Nullable UUID incoming) throws IOException;

    void announceReading(UUID snapshot);

    /** Fails if the other end of our stream uses the same image. */
    void requireOtherImage() throws IOException;
}
