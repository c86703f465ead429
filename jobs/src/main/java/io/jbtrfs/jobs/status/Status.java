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
import io.jbtrfs.linux.HostFiles;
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
        // Asked on both sides of the reading, so that a run that begins or ends meanwhile does not look killed.
        boolean locked = HostFiles.mayBeLocked(configuration.lockFile());
        StateFile file = new StateFile(configuration.stateFile());
        locked |= HostFiles.mayBeLocked(configuration.lockFile());
        return new StatusReader(configuration, endpoints, now, file.state(), locked).read(jobs, file.fault());
    }

    /** Of all jobs, from the state that a run has left and the sources that it has listed. It asks no target. */
    public static Status afterRun(
            Configuration configuration,
            State state,
            Map<Job, Listing> sources,
            EndpointOpener endpoints,
            ZonedDateTime now) {
        return new StatusReader(configuration, endpoints, now, state, false).afterRun(sources);
    }

    public boolean isHealthy() {
        return jobs.stream().allMatch(OfJob::isHealthy);
    }

    /**
     * A job's source, and its targets.
     *
     * @param error why the source cannot be read
     * @param problems those of the source itself
     * @param lastRunFailed also if it was killed
     */
    public record OfJob(
            Job job,
            @Nullable IOException error,
            @Nullable DatedSnapshot newest,
            @Nullable Long freeBytes,
            List<Problem> problems,
            @Nullable Instant lastRun,
            boolean lastRunFailed,
            List<String> uncoveredNested,
            List<OfTarget> targets) {

        public boolean isHealthy() {
            return problems.isEmpty()
                    && !lastRunFailed
                    && (error == null || job.optional())
                    && targets.stream().allMatch(OfTarget::isHealthy);
        }
    }

    /**
     * For a target that is away, the facts are those from when it was last seen.
     *
     * @param error why it is away
     * @param behind how many of the source's snapshots are newer than the newest that it has
     * @param disk null for an archive, or if it is not known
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
            List<Problem> problems) {
        public boolean isHealthy() {
            return problems.isEmpty();
        }

        public boolean stale() {
            return problems.stream().anyMatch(problem -> problem.kind() == Problem.Kind.STALE);
        }
    }
}
