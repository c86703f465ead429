package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.prune.DeletionSafety;
import io.jbtrfs.replication.StopSignal;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.List;

/** What every step of one run is given. Steps pass their results on as outcomes, and not through this. */
record RunContext(
        Configuration configuration,
        ZonedDateTime now,
        boolean dryRun,
        RunListener listener,
        StopSignal stop,
        EndpointCache endpoints,
        StateWriter state) {
    JobScope scopeOf(Job job) {
        return new JobScope(job, configuration, now.getZone());
    }

    DeletionSafety safety(RunOutcome outcomes) {
        return new DeletionSafety(configuration, now, state.current(), outcomes);
    }

    EndpointCache.Lease sourceOf(Job job, EventLog log) {
        return endpoints.borrow(job.snapshots().location(), job.connection(), log::retrying);
    }

    EndpointCache.Lease endpointOf(Target target, RetryListener retries) {
        return endpoints.borrow(target.location(), target.options().connection(), retries);
    }

    /** A log for a job's source or one of its targets, which goes on from earlier events. */
    EventLog logOf(Job job, ConfiguredLocation place, List<RunEvent> earlier) {
        return new EventLog(event -> listener.on(job, place.location(), event), earlier);
    }

    /** A listing of a job's source as its steps are to see it: in a dry run, with the snapshot that was not taken. */
    Listing asSeenBy(SourceOutcome source, Listing listing) throws IOException {
        listing.requirePresent(source.job().snapshots().location());
        return dryRun && source.taken() != null ? ListingChanges.with(listing, source.taken()) : listing;
    }
}
