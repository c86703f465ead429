package io.jbtrfs.transport;

import java.io.Closeable;

/** A stream being sent. Closing it, from any thread, abandons what is left. */
public interface Outgoing extends Chunks, Closeable {
    Estimate start();
}
