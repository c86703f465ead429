package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.StampFormat;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One subvolume, its snapshots and their targets.
 *
 * @param subvolume null if something else takes the snapshots
 * @param series the part of its snapshots' names before the stamp
 * @param anySeries whether it also replicates the directory's other snapshots
 * @param policy for its snapshots; null if the job leaves their pruning to whatever takes them
 * @param optional whether a source that is away is no failure
 * @param manual whether it runs only when it is named
 */
public record Job(
        String name,
        @Nullable ConfiguredLocation subvolume,
        ConfiguredLocation snapshots,
        Bytes series,
        boolean anySeries,
        When snapshotWhen,
        StampFormat stampFormat,
        @Nullable Policy policy,
        List<BytePath> ignoredNested,
        @Nullable Duration maxAge,
        Hooks hooks,
        boolean optional,
        boolean manual,
        ConnectOptions connection,
        List<Target> targets) {

    public enum When {
        ALWAYS,
        /** The subvolume differs from its newest snapshot. */
        CHANGED,
        /** Some target can be reached. */
        REACHABLE
    }

    /** A message for each path of its source that is on this machine and does not exist. */
    public List<String> whyMissing() {
        return Stream.concat(Stream.ofNullable(subvolume), Stream.of(snapshots))
                .flatMap(place -> place.whyMissing().stream())
                .toList();
    }
}
