package io.jbtrfs.jobs.outcome;

import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that a run did, or in a dry run would do. Whatever went wrong is given as the exception itself. */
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

    /** A request has failed, and is repeated after the delay. */
    record Retrying(IOException cause, int attempt, Duration delay) implements RunEvent {}

    /** Nothing is wrong. */
    record Note(String message) implements RunEvent {}

    /** What a {@code before} or {@code after} command printed. */
    record CommandOutput(String line) implements RunEvent {}

    /**
     * A location is not there, and that is no failure.
     *
     * @param beforeSkipped whether it is excused only because a dry run skips the command that may bring it there
     */
    record Away(IOException cause, boolean beforeSkipped) implements RunEvent {}

    /** The {@code after} command of a location that is away has failed, which is no failure either. */
    record Excused(IOException cause) implements RunEvent {}

    record Warning(String message, @Nullable IOException cause) implements RunEvent {
        public Warning(String message) {
            this(message, null);
        }

        public static Warning unknownDiskHealth(String prefix, IOException cause) {
            return new Warning(prefix + "cannot tell the health of its disk", cause);
        }
    }

    /** The run goes on with the other jobs and targets. A cause that is no {@link IOException} is a bug. */
    record Failure(Throwable cause) implements RunEvent {}

    static boolean anyFailure(List<RunEvent> events) {
        return events.stream().anyMatch(Failure.class::isInstance);
    }
}
