package io.jbtrfs.jobs.status;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.StateFile;
import java.io.IOException;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How fresh the snapshots and replicas of some jobs are.
 *
 * @param warnings those that concern no single job
 */
public record Status(Instant now, List<OfJob> jobs, List<RunEvent.Warning> warnings) {
    /** Looks at the sources and targets. It runs no command, takes no lock and changes nothing. */
    public static Status read(
            Configuration configuration, List<Job> jobs, EndpointOpener endpoints, ZonedDateTime now) {
        StateFile file = new StateFile(configuration.stateFile());
        return new StatusReader(configuration, endpoints, now, file.state()).read(jobs, file.fault());
    }

    /** Of all jobs, from the state that a run has left and the sources that it has listed. It asks no target. */
    public static Status afterRun(
            Configuration configuration,
            State state,
            Map<Job, Listing> sources,
            EndpointOpener endpoints,
            ZonedDateTime now) {
        return new StatusReader(configuration, endpoints, now, state).afterRun(sources);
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
            @Nullable IOException error,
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
            @Nullable IOException error,
            @Nullable Instant seen,
            @Nullable DatedSnapshot newest,
            @Nullable Long behind,
            @Nullable Long partialTransfers,
            @Nullable Long freeBytes,
            @Nullable DiskHealth disk,
            boolean stale) {}
}
