package io.jbtrfs.image.disk;

import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** All the I/O that is ever done on an image. Calls may come from any thread. */
public interface Device extends Closeable {
    /** Throws if a condition does not hold. */
    interface Check {
        void run() throws IOException;
    }

    HostPath path();

    long size() throws IOException;

    /** Fills the buffer, or throws. */
    void read(ByteBuffer into, long offset) throws IOException;

    /** Until the next {@link #flush}, a crash may keep any subset of the writes. */
    void write(ByteBuffer data, long offset) throws IOException;

    void flush() throws IOException;

    /** Has the next reads come from the medium, where that is possible. */
    default void dropCache() throws IOException {}

    /** Gives a range's space back to the host where that is possible. Its contents are undefined afterwards. */
    void discard(long offset, long length) throws IOException;

    /** Has the host set space aside for a range, where that is possible. Its contents stay. */
    default void allocate(long offset, long length) throws IOException {}

    /** About how many more bytes the host would let it fill. */
    default long hostRoom() throws IOException {
        return Long.MAX_VALUE;
    }

    /** Throws if the kernel has begun to use it. */
    default void requireUnused() throws IOException {}

    /** Makes the device at least this large, or throws. */
    void grow(long size) throws IOException;
}
