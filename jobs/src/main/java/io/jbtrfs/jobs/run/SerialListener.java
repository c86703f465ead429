package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.replication.ReplicationListener;
import java.io.IOException;

/** Lets one thread at a time through to a listener. */
record SerialListener(RunListener listener) implements RunListener {
    @Override
    public synchronized void on(Job job, Location location, RunEvent event) {
        listener.on(job, location, event);
    }

    @Override
    public synchronized void on(RunEvent event) {
        listener.on(event);
    }

    @Override
    public synchronized ReplicationListener transfersBegin(Job job, Target target) throws IOException {
        return listener.transfersBegin(job, target);
    }

    @Override
    public synchronized void transfersEnded(Job job, Target target) {
        listener.transfersEnded(job, target);
    }
}
