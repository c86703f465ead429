package io.jbtrfs.endpoint;

import java.nio.ByteBuffer;

/** Moves bytes between buffers of unequal size. */
public final class Buffers {
    private Buffers() {}

    /** Moves as much as fits, and gives the count. */
    public static int move(ByteBuffer from, ByteBuffer to) {
        int count = Math.min(from.remaining(), to.remaining());
        to.put(take(from, count));
        return count;
    }

    /** Steps over at most that many bytes, and gives a view of them. */
    public static ByteBuffer take(ByteBuffer from, int most) {
        ByteBuffer piece = from.slice(from.position(), Math.min(from.remaining(), most));
        from.position(from.position() + piece.remaining());
        return piece;
    }
}
