package io.jbtrfs.replication;

import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.time.Duration;

/** Passes each call on to two listeners, in order. */
record ListenerChain(ReplicationListener first, ReplicationListener second) implements ReplicationListener {
    @Override
    public boolean wantsSizes() {
        return first.wantsSizes() || second.wantsSizes();
    }

    @Override
    public void planned(Plan plan) {
        first.planned(plan);
        second.planned(plan);
    }

    @Override
    public void discarded(PartialTransfer partial) {
        first.discarded(partial);
        second.discarded(partial);
    }

    @Override
    public void started(PlannedTransfer step) {
        first.started(step);
        second.started(step);
    }

    @Override
    public void advanced(long bytes) {
        first.advanced(bytes);
        second.advanced(bytes);
    }

    @Override
    public void finished(Transferred transferred) {
        first.finished(transferred);
        second.finished(transferred);
    }

    @Override
    public void unreadable(PlannedTransfer step) {
        first.unreadable(step);
        second.unreadable(step);
    }

    @Override
    public void retrying(IOException cause, int attempt, Duration delay) {
        first.retrying(cause, attempt, delay);
        second.retrying(cause, attempt, delay);
    }
}
