package io.jbtrfs.replication;

import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.time.Duration;

/** Hears how a replication goes. Calls never overlap, but {@link #advanced} may come from another thread. */
public interface ReplicationListener {
    ReplicationListener NONE = new ReplicationListener() {};

    /** Whether plans should have sizes, which costs a second look at each snapshot's metadata. */
    default boolean wantsSizes() {
        return false;
    }

    /** What is left to do: at the start, and again after each retry. */
    default void planned(Plan plan) {}

    default void discarded(PartialTransfer partial) {}

    /** The step's estimate is set, and says where the stream resumes and which subvolumes it leaves out. */
    default void started(PlannedTransfer step) {}

    /** That many more bytes of the stream were handed on. */
    default void advanced(long bytes) {}

    default void finished(Transferred transferred) {}

    /** The source cannot read the snapshot. The next plan has that as a conflict. */
    default void unreadable(PlannedTransfer step) {}

    default void retrying(IOException cause, int attempt, Duration delay) {}

    /** A listener that tells this one and then the other. */
    default ReplicationListener andThen(ReplicationListener other) {
        return new ListenerChain(this, other);
    }
}
