package io.jbtrfs.replication;

import io.jbtrfs.endpoint.location.Location;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Tells work that another thread has asked it to end. Work that is getting on notices that by itself, and saves what has
 * arrived. Work that waits for the network cannot, and so is interrupted after a moment.
 */
public final class StopSignal {
    private static final Duration GRACE = Duration.ofSeconds(1);

    private final CountDownLatch requested = new CountDownLatch(1);
    private final Set<Thread> waiting = new HashSet<>();

    /** A stretch of work on one thread. Closing it clears the thread's interrupt. */
    public interface Stretch extends AutoCloseable {
        @Override
        void close();
    }

    public synchronized void request() {
        if (!isRequested()) {
            requested.countDown();
            interruptAfterGrace();
        }
    }

    public boolean isRequested() {
        return requested.getCount() == 0;
    }

    /** Lets a request interrupt the calling thread, if any of the locations is reached over a network. */
    public synchronized Stretch whileUsing(Location... locations) {
        Thread thread = Thread.currentThread();
        if (Stream.of(locations).allMatch(Location::isOnThisMachine) || !waiting.add(thread)) {
            return () -> {};
        }
        if (isRequested()) {
            interruptAfterGrace();
        }
        return () -> leave(thread);
    }

    /** Sleeps, and says whether a request cut that short. */
    boolean comesWithin(Duration delay) {
        try {
            return requested.await(delay.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    private synchronized void leave(Thread thread) {
        waiting.remove(thread);
        if (isRequested()) {
            Thread.interrupted();
        }
    }

    private void interruptAfterGrace() {
        CompletableFuture.delayedExecutor(GRACE.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(this::interrupt);
    }

    private synchronized void interrupt() {
        waiting.forEach(Thread::interrupt);
    }
}
