package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Threads;
import io.jbtrfs.send.SendPosition;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs a send on a thread of its own, and lends each of its buffers to whoever pulls, with no copy. */
final class LocalStream implements OutgoingStream {
    private final PreparedSend send;
    private final OpenLocation place;
    private final Estimate start;
    private final Thread sender = Thread.ofPlatform().daemon().name("sender").unstarted(this::produce);
    private long streamBytes;
    private @Nullable Chunk offered;
    private boolean lent;
    private boolean finished;
    private boolean closed;
    private @Nullable Throwable failure;

    private LocalStream(PreparedSend send, OpenLocation place) throws IOException {
        this.send = send;
        this.place = place;
        this.start = send.start();
        this.streamBytes = start.resumedAt();
    }

    /** Closing the stream closes the place. */
    static OutgoingStream start(PreparedSend send, OpenLocation place) throws IOException {
        LocalStream stream = new LocalStream(send, place);
        stream.sender.start();
        return stream;
    }

    @Override
    public Estimate start() {
        return start;
    }

    @Override
    public synchronized @Nullable Chunk next() throws IOException {
        if (lent) {
            lent = false;
            offered = null;
            notifyAll();
        }
        awaitUntil(() -> offered != null || finished || closed);
        requireOpen();
        if (failure instanceof IOException e) {
            throw e;
        } else if (failure != null) {
            throw new IOException("internal error: " + failure, failure);
        }
        lent = offered != null;
        return offered;
    }

    /** It also works on an interrupted thread, since the snapshot would otherwise stay pinned. */
    @Override
    public void close() throws IOException {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        Threads.joinUninterruptibly(sender);
        place.close();
    }

    private void produce() {
        Throwable thrown = null;
        try {
            send.writeTo(this::offer);
        } catch (IOException | RuntimeException | Error e) {
            thrown = e;
        }
        synchronized (this) {
            failure = thrown;
            finished = true;
            notifyAll();
        }
    }

    private synchronized void offer(ByteBuffer commands, @Nullable SendPosition reached) throws IOException {
        if (commands.hasRemaining()) {
            streamBytes += commands.remaining();
            Bytes token = reached == null
                    ? null
                    : send.token()
                            .at(reached.step(), reached.inode(), reached.offset(), streamBytes)
                            .encode();
            offered = new Chunk(commands, token);
            notifyAll();
            awaitUntil(() -> offered == null || closed);
        }
        requireOpen();
    }

    private void requireOpen() throws InterruptedIOException {
        if (closed) {
            throw new InterruptedIOException("the transfer was abandoned");
        }
    }

    private void awaitUntil(BooleanSupplier condition) throws InterruptedIOException {
        try {
            while (!condition.getAsBoolean()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
