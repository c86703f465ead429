package io.jbtrfs.transport.protocol;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Holds the few frames that were read and not yet taken. When it is full, the link itself holds the sender back. */
final class FrameQueue {
    private static final int CAPACITY = 3;

    private final Deque<Frame> frames = new ArrayDeque<>();
    private long acknowledged;
    private @Nullable IOException failure;

    synchronized void put(Frame frame) throws IOException {
        while (frames.size() >= CAPACITY && failure == null) {
            pause();
        }
        if (failure != null) {
            throw failure;
        }
        frames.add(frame);
        notifyAll();
    }

    synchronized void acknowledge(long total) {
        acknowledged = total;
        notifyAll();
    }

    /** Only the first failure counts. The frames that came before it are still delivered. */
    synchronized void fail(IOException cause) {
        failure = failure == null ? cause : failure;
        notifyAll();
    }

    synchronized @Nullable IOException failure() {
        return failure;
    }

    synchronized Frame take() throws IOException {
        while (frames.isEmpty()) {
            if (failure != null) {
                throw failure;
            }
            pause();
        }
        notifyAll();
        return frames.remove();
    }

    /** Waits until so many bytes are acknowledged. False if there is a frame or a failure to take first. */
    synchronized boolean awaitAcknowledged(long total) throws InterruptedIOException {
        while (frames.isEmpty() && failure == null) {
            if (acknowledged >= total) {
                return true;
            }
            pause();
        }
        return false;
    }

    @SuppressWarnings("WaitNotInLoop") // Every caller loops.
    private void pause() throws InterruptedIOException {
        try {
            wait();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
