package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Reads a snapshot's file data. Both methods fill all that remains of the buffer, or throw. */
public interface ExtentReader extends Closeable {
    /** Tells the generation of the file that is read next. That is optional, and may save the reader a lookup. */
    default void expect(long inode, long generation) {}

    /** The file's bytes from an offset. They lie within the extent and the file's size. */
    void readDecoded(long inode, FileExtent.Regular extent, long fileOffset, ByteBuffer into) throws IOException;

    /** The {@code storedSize} bytes of a compressed extent, which starts within the file's size. */
    void readStored(long inode, FileExtent.Regular extent, ByteBuffer into) throws IOException;
}
