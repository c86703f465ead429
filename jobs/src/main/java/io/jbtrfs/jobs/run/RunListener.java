package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.replication.ReplicationListener;
import java.io.IOException;

/** Hears of the events of a run as they happen. Calls come from several threads, and never overlap. */
public interface RunListener {
    /** The location is the job's snapshot directory, or one of its targets. */
    void on(Job job, Location location, RunEvent event);

    /** A warning or a failure that concerns no single job. */
    void on(RunEvent event);

    /** Follows the transfers to one target, until {@link #transfersEnded}. While those stall, others may begin. */
    default ReplicationListener transfersBegin(Job job, Target target) throws IOException {
        return ReplicationListener.NONE;
    }

    default void transfersEnded(Job job, Target target) {}
}
