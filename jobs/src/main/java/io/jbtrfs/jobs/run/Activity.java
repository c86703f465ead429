package io.jbtrfs.jobs.run;

import io.jbtrfs.model.TestOverrides;
import java.io.IOException;
import java.time.Duration;

/** Shows another thread whether a target's turn is getting on. */
final class Activity {
    private final long limit =
            Duration.ofMillis(TestOverrides.stallMillis(3000)).toNanos();
    private volatile long stallsAt;
    private volatile boolean inCommand;

    /** Begins to wait for progress. */
    Activity(boolean stalledAlready) {
        stallsAt = System.nanoTime() + (stalledAlready ? 0 : limit);
    }

    void progressed() {
        stallsAt = System.nanoTime() + limit;
    }

    /** A user's command has its own timeout, and later targets may rely on what it does. */
    void whileInCommand(EventLog.Work command) throws IOException {
        inCommand = true;
        try {
            command.run();
        } finally {
            progressed();
            inCommand = false;
        }
    }

    /** How long it may still go without progress; zero or less once it has stalled. */
    long nanosLeft() {
        return inCommand ? limit : stallsAt - System.nanoTime();
    }
}
