package io.jbtrfs.endpoint;

import java.io.Closeable;

/** A stream being sent. Closing it, from any thread, abandons what is left. */
public interface OutgoingStream extends StreamChunks, Closeable {
    Estimate start();
}
