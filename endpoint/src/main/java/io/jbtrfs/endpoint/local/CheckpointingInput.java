package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Buffers;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.TestOverrides;
import io.jbtrfs.receive.Checkpoints;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a stream to a receiver, and tells it where to checkpoint: at intervals, and at the last token before the stream
 * breaks off. For that it keeps back the byte just before each token until it knows whether more follows.
 */
public final class CheckpointingInput implements ReadableByteChannel, Checkpoints {

    /** On a slow link, the distance alone could be hours. */
    private final Duration interval = Duration.ofMillis(TestOverrides.checkpointMillis(60_000));

    private record Mark(long offset, Bytes token) {}

    private final StreamChunks stream;
    private final long distance = checkpointDistance();
    private final Queue<Mark> due = new ArrayDeque<>();
    private final ByteBuffer keptBack = ByteBuffer.allocate(1).flip();
    private StreamChunks.@Nullable Chunk current = new StreamChunks.Chunk(ByteBuffer.allocate(0), null);
    private long offset;
    private long lastMarkOffset;
    private long lastMarkTime = System.nanoTime();
    private @Nullable IOException failure;
    private long breakOffset = -1;
    private boolean failureDelivered;

    public CheckpointingInput(StreamChunks stream) {
        this.stream = stream;
    }

    /** With the window and the buffers on the way, an interruption costs less than 128 MiB. */
    public static long checkpointDistance() {
        return TestOverrides.checkpointBytes(100 << 20);
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        while (!keptBack.hasRemaining()) {
            StreamChunks.Chunk chunk = current;
            if (chunk == null) {
                return end();
            }
            ByteBuffer data = chunk.data();
            int free = data.remaining() - (chunk.token() == null ? 0 : 1);
            if (free > 0) {
                return counted(Buffers.move(Buffers.take(data, Math.min(free, into.remaining())), into));
            }
            keptBack.clear().put(data).flip();
            fetch();
            if (chunk.token() != null) {
                markIfDue(new Mark(offset + 1, chunk.token()));
            }
        }
        return counted(Buffers.move(keptBack, into));
    }

    @Override
    public @Nullable Bytes tokenAt(long streamOffset) {
        Bytes token = null;
        for (Mark mark; (mark = due.peek()) != null && mark.offset() <= streamOffset; due.remove()) {
            token = mark.offset() == streamOffset ? mark.token() : null;
        }
        // The checkpoint at the break only saves what has arrived, so its own failure is not what went wrong.
        failureDelivered |= streamOffset == breakOffset;
        return token;
    }

    /** Why the stream broke off, if the receiver got that far. */
    @Nullable
    public IOException failure() {
        return failureDelivered ? failure : null;
    }

    /** Reads the stream's end, which a receiver need not. */
    void requireEnd() throws IOException {
        if (read(ByteBuffer.allocate(1)) >= 0) {
            throw new DamagedException("the stream goes on after its snapshot");
        }
    }

    private void fetch() {
        try {
            current = stream.next();
        } catch (IOException e) {
            current = null;
            failure = e;
            breakOffset = offset + keptBack.remaining();
        }
    }

    private void markIfDue(Mark mark) {
        boolean farEnough =
                mark.offset() - lastMarkOffset >= distance || System.nanoTime() - lastMarkTime >= interval.toNanos();
        if (failure != null || (current != null && farEnough)) {
            due.add(mark);
            lastMarkOffset = mark.offset();
            lastMarkTime = System.nanoTime();
        }
    }

    private int counted(int count) {
        offset += count;
        return count;
    }

    private int end() throws IOException {
        IOException cause = failure;
        if (cause != null) {
            failureDelivered = true;
            throw cause;
        }
        return -1;
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void close() {}
}
