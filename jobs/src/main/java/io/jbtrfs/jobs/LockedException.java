package io.jbtrfs.jobs;

import io.jbtrfs.model.HostPath;
import java.io.IOException;

/** Says that another run of the same jobs has not ended. */
public final class LockedException extends IOException {
    public LockedException(HostPath lockFile) {
        super("another run holds the lock '" + lockFile + "'; try again when it has ended");
    }
}
