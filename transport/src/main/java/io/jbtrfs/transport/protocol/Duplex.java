package io.jbtrfs.transport.protocol;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A blocking two-way byte channel. One thread may read while another writes. */
public interface Duplex extends Closeable {
    /** Waits for at least one byte. Gives -1 at the end. */
    int read(ByteBuffer into) throws IOException;

    /** Writes all of both, and is done with them when it returns. */
    void write(ByteBuffer head, ByteBuffer body) throws IOException;

    /** From any thread, without waiting: makes a write that is stuck fail. */
    void abort();

    @Override
    default void close() {
        abort();
    }

    /** What to report when the far side went away before its welcome, or sent something else. */
    default IOException explainFailedStart(IOException failure) {
        return failure;
    }
}
