package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.retention.Policy;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A location that a job's snapshots are replicated to, with its settings. */
public record Target(
        ConfiguredLocation place,
        Policy policy,
        @Nullable Duration maxAge,
        Hooks hooks,
        boolean optional,
        boolean verify,
        @Nullable Duration scrubEvery,
        ReplicateOptions options) {

    public Location location() {
        return place.location();
    }
}
