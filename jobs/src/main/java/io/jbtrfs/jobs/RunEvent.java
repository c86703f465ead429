package io.jbtrfs.jobs;

import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import org.jspecify.annotations.Nullable;

/** Something that a run did, or in a dry run would do. */
public sealed interface RunEvent {
    record Snapshotted(Name name) implements RunEvent {}

    record NotSnapshotted(String reason) implements RunEvent {}

    /** Without a parent, the reason says why. */
    record Sent(
            Name name,
            @Nullable Name parent,
            long bytes,
            @Nullable String fullReason) implements RunEvent {}

    record Verified(Name name, long paths) implements RunEvent {}

    record Judged(Verdict verdict) implements RunEvent {}

    /** Nothing is wrong. */
    record Note(String message) implements RunEvent {}

    /** What a {@code before} or {@code after} command printed. */
    record CommandOutput(String line) implements RunEvent {}

    record Warning(String message) implements RunEvent {}

    /** The run goes on with the other jobs and targets. */
    record Failure(String message) implements RunEvent {}
}
