package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.NestedSubvolumes;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.retention.DatedName;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes one job's snapshot, if one is due, between its {@code before} and {@code after-snapshot} commands. */
final class SnapshotStep {
    /**
     * What the targets show before the snapshot.
     *
     * @param names those that are in use there
     * @param anyAnswers whether some target answers, or may once its command has run
     */
    private record Targets(Set<Name> names, boolean anyAnswers) {}

    private final RunContext run;
    private final Job job;
    private final JobScope scope;
    private final EventLog log;

    SnapshotStep(RunContext run, Job job) {
        this.run = run;
        this.job = job;
        this.scope = run.scopeOf(job);
        this.log = run.logOf(job, job.snapshots(), List.of());
    }

    SourceOutcome perform() {
        // Waiting for targets comes first, so that whatever 'before' pauses is not paused meanwhile.
        Targets targets = job.subvolume() == null ? new Targets(Set.of(), false) : lookAtTargets(Set.of());
        LocationAccess access = LocationAccess.toSource(run, job, log);
        Listing found = access.reach(() ->
                        run.sourceOf(job).look().requirePresent(job.snapshots().location()))
                .orElse(null);
        SourceOutcome outcome = Optional.ofNullable(found)
                .flatMap(listing -> access.unlessAway(() -> prepare(listing, targets)))
                .orElseGet(() -> new SourceOutcome(job, false, found, null, false, List.of()));
        access.runAfterSnapshot(outcome.ready());
        return outcome.withEvents(log.events());
    }

    private SourceOutcome prepare(Listing listing, Targets early) throws IOException {
        EndpointCache.Cached source = run.sourceOf(job);

        recordBeginning(listing);
        ConfiguredLocation subvolume = job.subvolume();
        if (subvolume == null) {
            return ready(listing, null, false);
        }
        LiveSubvolume live = Facets.snapshotsOf(source.endpoint())
                .describe(subvolume.location().path());
        NestedSubvolumes.warnings(run.configuration(), job, subvolume, live).forEach(log::warn);
        ListedSubvolume equal =
                job.snapshotWhen() == Job.When.CHANGED ? newestIfEqual(listing, live.subvolume()) : null;
        if (equal != null) {
            log.report(new RunEvent.NotSnapshotted("no change since " + equal.name()));
            return ready(listing, null, true);
        }
        boolean needsTarget = job.snapshotWhen() == Job.When.REACHABLE;
        // The job's command may be what brings a target there.
        Targets targets =
                needsTarget && !early.anyAnswers() && !job.hooks().before().isEmpty()
                        ? lookAtTargets(early.names())
                        : early;
        if (needsTarget && !targets.anyAnswers()) {
            log.report(new RunEvent.NotSnapshotted("no target can be reached"));
            return ready(listing, null, false);
        }
        Set<Name> used = new HashSet<>(targets.names());
        listing.subvolumes().forEach(listed -> used.add(listed.name()));
        Name name = DatedName.next(job.series(), job.stampFormat(), run.now(), used);
        ListedSubvolume taken = run.dryRun()
                ? ListingChanges.untakenSnapshot(
                        listing, name, live.subvolume(), run.now().toInstant())
                : take(source, subvolume, name);
        log.report(new RunEvent.Snapshotted(name));
        return ready(ListingChanges.with(listing, taken), taken, false);
    }

    /** This comes before the new snapshot, which would hide a gap from the next run if this one were killed. */
    private void recordBeginning(Listing listing) {
        JobRecord last = run.state().current().lastRun(job).orElse(null);
        JobRecord begun = JobRecord.begun(run.now(), last, scope.replicated(listing), scope);
        JobRecord.Doubt doubt = begun.doubt();
        if (doubt != null) {
            log.warn("nothing ran between " + day(doubt.from()) + " and " + day(doubt.to())
                    + ", or the clock jumped; in case it did, pruning waits until " + day(doubt.ends()));
        }
        run.state().update(state -> state.with(job, begun));
    }

    private static ListedSubvolume take(EndpointCache.Cached source, ConfiguredLocation subvolume, Name name)
            throws IOException {
        return ListedSubvolume.of(Facets.snapshotsOf(source.endpoint())
                .takeSnapshot(subvolume.location().path(), name));
    }

    /** A snapshot inherits the number of the last transaction that changed a file. */
    private @Nullable ListedSubvolume newestIfEqual(Listing listing, Subvolume live) {
        return scope.replicated(listing).reversed().stream()
                .limit(1)
                .filter(newest -> live.uuid().equals(newest.subvolume().parentUuid())
                        && live.ctransid() == newest.subvolume().ctransid()
                        && live.ctransid() <= newest.subvolume().otransid())
                .findFirst()
                .orElse(null);
    }

    /** The connections stay open, for the targets' turns. */
    private Targets lookAtTargets(Set<Name> known) {
        Set<Name> names = new HashSet<>(known);
        boolean anyAnswers = false;
        for (Target target : job.targets()) {
            run.state()
                    .current()
                    .latest(State.JobTarget.of(job, target))
                    .map(TargetRecord::newest)
                    .ifPresent(newest -> names.add(newest.name()));
            try {
                if (target.hooks().before().isEmpty()) {
                    run.endpointOf(target).look().subvolumes().forEach(listed -> names.add(listed.name()));
                }
                anyAnswers = true;
            } catch (IOException _) {
                // It is tried again in its turn, and reported then.
            }
        }
        return new Targets(names, anyAnswers);
    }

    private SourceOutcome ready(Listing held, @Nullable ListedSubvolume taken, boolean unchanged) {
        return new SourceOutcome(job, true, held, taken, unchanged, List.of());
    }

    private String day(Instant time) {
        return time.atZone(run.now().getZone()).toLocalDate().toString();
    }
}
