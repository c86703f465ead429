package io.jbtrfs.archive.store;

import java.io.IOException;
import java.io.InputStream;

/** An input stream that only has to say how to read into an array. */
public abstract class BlockInput extends InputStream {
    /** The length is above 0. Gives a count above 0, or -1 at the end. */
    protected abstract int readSome(byte[] into, int offset, int length) throws IOException;

    @Override
    public final int read(byte[] into, int offset, int length) throws IOException {
        return length == 0 ? 0 : readSome(into, offset, length);
    }

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readSome(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }
}
