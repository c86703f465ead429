package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gathers writes into large ones, and does them in order on a second thread. */
final class WriteBehind implements AutoCloseable {
    private static final int BATCH_SIZE = 2 << 20;
    private static final int MOST_IN_FLIGHT = 3;

    private static final class PendingWrite {
        private final Chunk chunk;
        private final long address;
        private final int index;
        private int length;

        PendingWrite(Chunk chunk, long address, int index) {
            this.chunk = chunk;
            this.address = address;
            this.index = index;
        }
    }

    private final class Batch implements Supplier<Batch> {
        private final ByteBuffer buffer = ByteBuffer.allocateDirect(BATCH_SIZE);
        private final List<PendingWrite> pieces = new ArrayList<>();

        @Override
        public Batch get() {
            try {
                for (PendingWrite piece : pieces) {
                    for (int copy = 0; copy < piece.chunk.copies() && failure == null; copy++) {
                        long offset = piece.chunk.locate(piece.address, copy).offset();
                        device.write(buffer.slice(piece.index, piece.length), offset);
                    }
                }
            } catch (IOException e) {
                failure = e;
            }
            pieces.clear();
            buffer.clear();
            return this;
        }
    }

    private final Device device;
    private final Device.Check beforeBatch;
    private final Deque<CompletableFuture<Batch>> inFlight = new ArrayDeque<>();
    private final Deque<Batch> idle = new ArrayDeque<>();
    private Batch current = new Batch();
    private @Nullable ExecutorService worker;
    private volatile @Nullable IOException failure;

    WriteBehind(Device device, Device.Check beforeBatch) {
        this.device = device;
        this.beforeBatch = beforeBatch;
    }

    /** Copies and consumes the buffer. A failure may only show in a later call. */
    void write(Chunk chunk, long address, ByteBuffer data) throws IOException {
        for (long next = address; data.hasRemaining(); ) {
            ByteBuffer buffer = current.buffer;
            PendingWrite piece = current.pieces.isEmpty() ? null : current.pieces.getLast();
            if (piece == null || piece.address + piece.length != next || piece.chunk.start() != chunk.start()) {
                piece = new PendingWrite(chunk, next, buffer.position());
                current.pieces.add(piece);
            }
            int length = Math.min(data.remaining(), buffer.remaining());
            buffer.put(buffer.position(), data, data.position(), length).position(buffer.position() + length);
            data.position(data.position() + length);
            piece.length += length;
            next += length;
            if (!buffer.hasRemaining()) {
                submit();
            }
        }
    }

    private void submit() throws IOException {
        beforeBatch.run();
        if (worker == null) {
            worker = Executors.newSingleThreadExecutor(
                    Thread.ofPlatform().name("image-writer").daemon().factory());
        }
        inFlight.add(CompletableFuture.supplyAsync(current, worker));
        if (inFlight.size() > MOST_IN_FLIGHT || inFlight.getFirst().isDone()) {
            idle.add(inFlight.removeFirst().join());
        }
        current = idle.isEmpty() ? new Batch() : idle.removeFirst();
        throwFailure();
    }

    /** Returns when the device has everything. */
    void drain() throws IOException {
        awaitWorker();
        if (!current.pieces.isEmpty()) {
            beforeBatch.run();
            current = current.get();
        }
        throwFailure();
    }

    private void awaitWorker() {
        while (!inFlight.isEmpty()) {
            idle.add(inFlight.removeFirst().join());
        }
    }

    private void throwFailure() throws IOException {
        IOException failed = failure;
        if (failed != null) {
            throw failed;
        }
    }

    /** Drops what has not been handed over. Nothing is written afterwards. */
    @Override
    public void close() {
        try {
            awaitWorker();
        } finally {
            if (worker != null) {
                worker.shutdown();
            }
        }
    }
}
