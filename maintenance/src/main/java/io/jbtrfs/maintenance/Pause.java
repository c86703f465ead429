package io.jbtrfs.maintenance;

import java.io.InterruptedIOException;
import java.time.Duration;

/** Waits between two looks at something that the kernel does not signal. */
public final class Pause {
    private Pause() {}

    public static void of(Duration time) throws InterruptedIOException {
        try {
            Thread.sleep(time);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting");
        }
    }
}
