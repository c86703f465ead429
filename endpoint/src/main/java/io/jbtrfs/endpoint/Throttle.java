package io.jbtrfs.endpoint;

import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;

/** Keeps a flow of bytes to a rate. One thread at a time. */
public final class Throttle {
    private static final long BURST_NANOS = 100_000_000;

    private final long rate;
    private long due = System.nanoTime();

    /** Takes bytes per second, or 0 for no limit. */
    public Throttle(long rate) {
        this.rate = rate;
    }

    /** The most to pass at once for the flow to stay even. */
    public int sliceSize() {
        return rate == 0 ? Integer.MAX_VALUE : Math.clamp(rate / 10, 1, Integer.MAX_VALUE);
    }

    /** Waits until these bytes are due. */
    public void pass(int bytes) throws InterruptedIOException {
        if (rate == 0) {
            return;
        }
        long now = System.nanoTime();
        long ahead = Math.max(due - now, -BURST_NANOS) + bytes * 1_000_000_000L / rate;
        due = now + ahead;
        try {
            TimeUnit.NANOSECONDS.sleep(ahead);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
