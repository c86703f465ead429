package io.jbtrfs.model;

import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** One zlib stream. Unlike the kernel, this also refuses a stream whose own checksum is wrong. */
final class ZlibExtents {
    private final Inflater inflater = new Inflater();

    void decode(ByteBuffer stored, ByteBuffer out, int wanted) throws DamagedException {
        inflater.reset();
        inflater.setInput(stored);
        try {
            // With all of the input at hand, one call runs until the stream, the input or the room ends.
            inflater.inflate(out);
        } catch (DataFormatException e) {
            throw new DamagedException("the zlib data is damaged: " + e.getMessage(), e);
        }
        if (inflater.needsDictionary()) {
            throw new DamagedException("the zlib data needs a dictionary, which btrfs never has");
        }
        if (!inflater.finished() && out.position() < wanted) {
            throw new DamagedException("the zlib data breaks off after " + out.position() + " of " + wanted + " bytes");
        }
    }

    void close() {
        inflater.end();
    }
}
