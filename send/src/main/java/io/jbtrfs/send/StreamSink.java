package io.jbtrfs.send;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Where a stream goes. It is called in order and by one thread at a time, but not always the same one. */
public interface StreamSink {
    /**
     * Takes all of a borrowed buffer of up to 1 MiB, which ends where a command does.
     *
     * @param reached where a transfer can resume once these commands have been applied, if it can
     */
    void write(ByteBuffer commands, @Nullable SendPosition reached) throws IOException;
}
