package io.jbtrfs.send;

import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.TestOverrides;
import io.jbtrfs.model.Threads;
import io.jbtrfs.stream.CommandEncoder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the steps into batches. Several threads each read and encode one, and write it when its turn comes, so the disk
 * has work queued while the order stays that of the plan.
 */
final class Pipeline implements StepSink, Closeable {
    private static final int THREADS = 3;

    /** A batch ends at the first position past this size, or else when it is full. Tests lower it to get more positions. */
    private static final int GOOD_SIZE = TestOverrides.batchBytes(512 * 1024);

    private record Batch(
            long number, List<Step> steps, @Nullable SendPosition reached) {}

    private final Snapshot snapshot;
    private final CommandEncoder encoder;
    private final StepSizes sizes;
    private final StreamSink sink;
    private final boolean header;
    private final List<Thread> threads = new ArrayList<>();
    private List<Step> steps = new ArrayList<>();
    private int size = StepSizes.HEADER;
    private long namedSteps;

    // Guarded by this.
    private final Deque<Batch> queue = new ArrayDeque<>();
    private long submitted;
    private long written;
    private boolean closed;
    private @Nullable Throwable failure;

    Pipeline(Snapshot snapshot, CommandEncoder encoder, StreamSink sink, boolean header) {
        this.snapshot = snapshot;
        this.encoder = encoder;
        this.sizes = new StepSizes(encoder);
        this.sink = sink;
        this.header = header;
    }

    @Override
    public void add(Step step) throws IOException {
        int stepSize = sizes.sizeOf(step);
        if (size + stepSize > BatchEncoder.CAPACITY) {
            submit(null);
        }
        steps.add(step);
        size += stepSize;
    }

    @Override
    public void named(long count) throws IOException {
        namedSteps = count;
        reached(0, 0);
    }

    @Override
    public void reached(long inode, long offset) throws IOException {
        if (size >= GOOD_SIZE) {
            submit(new SendPosition(namedSteps, inode, offset));
        }
    }

    private synchronized void submit(@Nullable SendPosition reached) throws IOException {
        await(() -> queue.size() < THREADS);
        queue.add(new Batch(submitted++, steps, reached));
        steps = new ArrayList<>();
        size = 0;
        if (threads.size() < THREADS) {
            threads.add(
                    Thread.ofPlatform().daemon().name("send-" + threads.size()).start(this::work));
        }
        notifyAll();
    }

    /** Returns once every step has been written. */
    synchronized void drain() throws IOException {
        if (!steps.isEmpty()) {
            submit(null);
        }
        await(() -> written == submitted);
    }

    private void work() {
        try (BatchEncoder batches = new BatchEncoder(snapshot, encoder)) {
            for (Batch batch = take(); batch != null; batch = take()) {
                ByteBuffer commands = batches.encode(header && batch.number() == 0, batch.steps());
                if (!awaitTurn(batch)) {
                    return;
                }
                sink.write(commands, batch.reached());
                passTurn();
            }
        } catch (IOException | RuntimeException | Error e) {
            fail(e);
        }
    }

    private synchronized @Nullable Batch take() throws IOException {
        await(() -> closed || !queue.isEmpty());
        notifyAll();
        return closed ? null : queue.poll();
    }

    private synchronized boolean awaitTurn(Batch batch) throws IOException {
        await(() -> closed || written == batch.number());
        return !closed;
    }

    private synchronized void passTurn() {
        written++;
        notifyAll();
    }

    private synchronized void fail(Throwable cause) {
        failure = failure == null ? cause : failure;
        notifyAll();
    }

    /** Throws the first failure of any thread, as it was. */
    private synchronized void await(BooleanSupplier condition) throws IOException {
        try {
            while (failure == null && !condition.getAsBoolean()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the send was interrupted");
        }
        switch (failure) {
            case null -> {}
            case IOException e -> throw e;
            case RuntimeException e -> throw e;
            default -> throw (Error) failure;
        }
    }

    /** Waits for the threads, because they use the snapshot and the sink. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        threads.forEach(Threads::joinUninterruptibly);
    }
}
