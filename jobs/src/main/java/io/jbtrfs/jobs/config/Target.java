package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.retention.Policy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A location that a job's snapshots are replicated to, with its settings.
 *
 * @param mount whether a run mounts its disk by fstab, if that is not mounted
 * @param sameFilesystem whether it is meant to be on the source's filesystem
 */
public record Target(
        ConfiguredLocation place,
        Policy policy,
        @Nullable Duration maxAge,
        Hooks hooks,
        boolean optional,
        boolean mount,
        boolean sameFilesystem,
        boolean verify,
        @Nullable Duration scrubEvery,
        ReplicateOptions options) {

    public Location location() {
        return place.location();
    }

    /** Whether a run does something to bring it there, so that it may well be away at other times. */
    public boolean needsPreparing() {
        return mount || !hooks.before().isEmpty();
    }
}
