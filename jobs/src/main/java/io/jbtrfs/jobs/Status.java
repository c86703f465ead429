package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How things stand with some jobs.
 *
 * @param warnings those that concern no single job
 */
public record Status(Instant now, List<OfJob> jobs, List<String> warnings) {
    /** Looks at the sources and targets. It runs no command, takes no lock and changes nothing. */
    public static Status read(
            Configuration configuration, List<Job> jobs, EndpointOpener endpoints, ZonedDateTime now) {
        return new StatusReader(configuration, endpoints, now, new StateFile(configuration.stateFile())).read(jobs);
    }

    public boolean isHealthy() {
        return jobs.stream().allMatch(OfJob::isHealthy);
    }

    /**
     * A job's source, and its targets.
     *
     * @param error why the source cannot be read
     * @param stale whether a job without targets has no snapshot within its max-age
     */
    public record OfJob(
            Job job,
            @Nullable String error,
            @Nullable DatedSnapshot newest,
            @Nullable Long freeBytes,
            boolean stale,
            @Nullable Instant lastRun,
            boolean lastRunFailed,
            List<String> uncoveredNested,
            List<OfTarget> targets) {

        public boolean isHealthy() {
            return !stale
                    && (error == null || job.optional())
                    && targets.stream().noneMatch(OfTarget::stale);
        }
    }

    /**
     * For a target that is away, the facts are those from when it was last seen.
     *
     * @param error why it is away
     * @param behind how many of the source's snapshots are newer than the newest that it has
     * @param disk null for an archive, or if it is not known
     * @param stale whether it has no replica within its max-age
     */
    public record OfTarget(
            Target target,
            @Nullable String error,
            @Nullable Instant seen,
            @Nullable DatedSnapshot newest,
            @Nullable Long behind,
            @Nullable Long partialTransfers,
            @Nullable Long freeBytes,
            @Nullable DiskHealth disk,
            boolean stale) {}
}
