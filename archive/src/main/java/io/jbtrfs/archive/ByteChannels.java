package io.jbtrfs.archive;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channel;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;

/** Wraps streams as channels. The JDK's adapters move 8 KiB at a time, and close on an interrupt. */
final class ByteChannels {
    private static final int PIECE = 128 * 1024;

    private ByteChannels() {}

    /** Closing is left to the owner of what is underneath. */
    abstract static class Borrowed implements Channel {
        @Override
        public final boolean isOpen() {
            return true;
        }

        @Override
        public final void close() {}
    }

    static ReadableByteChannel readingFrom(InputStream in) {
        final class Reading extends Borrowed implements ReadableByteChannel {
            private final byte[] piece = new byte[PIECE];

            @Override
            public int read(ByteBuffer into) throws IOException {
                int count = in.read(piece, 0, Math.min(piece.length, into.remaining()));
                into.put(piece, 0, Math.max(count, 0));
                return count;
            }
        }
        return new Reading();
    }

    static WritableByteChannel writingTo(OutputStream out) {
        final class Writing extends Borrowed implements WritableByteChannel {
            private final byte[] piece = new byte[PIECE];

            @Override
            public int write(ByteBuffer data) throws IOException {
                int total = data.remaining();
                while (data.hasRemaining()) {
                    int count = Math.min(piece.length, data.remaining());
                    data.get(piece, 0, count);
                    out.write(piece, 0, count);
                }
                return total;
            }
        }
        return new Writing();
    }
}
