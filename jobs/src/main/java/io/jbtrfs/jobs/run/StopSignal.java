package io.jbtrfs.jobs.run;

import io.jbtrfs.replication.Replication;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells the steps of a run, and the transfer that is under way, that another thread has asked the run to end. */
final class StopSignal {
    private volatile boolean requested;
    private volatile @Nullable Replication replication;

    void request() {
        requested = true;
        Optional.ofNullable(replication).ifPresent(Replication::stop);
    }

    boolean isRequested() {
        return requested;
    }

    /** Lets a request reach the transfers that are about to begin. */
    void passOnTo(Replication next) {
        replication = next;
        if (requested) {
            next.stop();
        }
    }
}
