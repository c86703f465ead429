package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.NestedSubvolumes;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.run.TargetPoll.Answers;
import io.jbtrfs.jobs.state.BareMountPoint;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.StopSignal;
import io.jbtrfs.replication.retention.DatedName;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one job's snapshot, if one is due, between its {@code before} and {@code after-snapshot} commands. */
final class SnapshotStep {
    private final RunContext run;
    private final Job job;
    private final TargetPoll poll;
    private final JobScope scope;
    private final EventLog log;

    SnapshotStep(RunContext run, Job job, TargetPoll poll) {
        this.run = run;
        this.job = job;
        this.poll = poll;
        this.scope = run.scopeOf(job);
        this.log = run.logOf(job, job.snapshots(), List.of());
    }

    SourceOutcome perform() {
        // Waiting for targets comes first, so that whatever 'before' pauses is not paused meanwhile.
        Answers targets = job.subvolume() == null
                ? Answers.NONE
                : log.answerTo(() -> poll.ask(job)).orElse(Answers.NONE);
        LocationAccess access = LocationAccess.toSource(run, job, log);
        Listing found = null;
        Optional<SourceOutcome> prepared = Optional.empty();
        if (access.prepare()) {
            try (EndpointCache.Lease source = run.sourceOf(job, log);
                    StopSignal.Stretch _ = run.stop().whileUsing(job.snapshots().location())) {
                found = access.unlessAway(() ->
                                source.look().requirePresent(job.snapshots().location()))
                        .orElse(null);
                prepared = Optional.ofNullable(found)
                        .flatMap(listing -> access.unlessAway(() -> prepare(source, listing, targets)));
            }
        }
        SourceOutcome outcome =
                prepared.orElse(new SourceOutcome(job, false, found, null, false, null, false, List.of()));
        access.runAfterSnapshot(outcome.ready());
        return outcome.withEvents(log.events());
    }

    private SourceOutcome prepare(EndpointCache.Lease source, Listing listing, Answers early) throws IOException {
        recordBeginning(listing);
        boolean emptied = checkForEmptiness(listing);
        ConfiguredLocation subvolume = job.subvolume();
        if (subvolume == null) {
            return new SourceOutcome(job, true, listing, null, emptied, null, false, List.of());
        }
        HostPath path = subvolume.location().path();
        LiveSubvolume described = Facets.snapshotsOf(source.endpoint()).describe(path);
        NestedSubvolumes.warnings(run.configuration(), job, subvolume, described)
                .forEach(log::warn);
        Subvolume live = described.subvolume();
        ListedSubvolume equal = job.snapshotWhen() == Job.When.CHANGED ? newestIfEqual(listing, live) : null;
        if (equal != null && !hasDamagedReplica(equal, early)) {
            log.report(new RunEvent.NotSnapshotted("no change since " + equal.name()));
            return new SourceOutcome(job, true, listing, live, emptied, null, true, List.of());
        }
        boolean needsTarget = job.snapshotWhen() == Job.When.REACHABLE;
        // The job's command may be what brings a target there.
        Answers targets = needsTarget
                        && !mayAnswer(early, listing)
                        && !job.hooks().before().isEmpty()
                ? poll.ask(job)
                : early;
        if (needsTarget && !mayAnswer(targets, listing)) {
            log.report(new RunEvent.NotSnapshotted("no target can be reached"));
            return new SourceOutcome(job, true, listing, live, emptied, null, false, List.of());
        }
        Name name = DatedName.next(job.series(), job.stampFormat(), run.now(), namesInUse(listing, targets));
        ListedSubvolume taken = run.dryRun()
                ? ListingChanges.untakenSnapshot(listing, name, live, run.now().toInstant())
                : ListedSubvolume.of(Facets.snapshotsOf(source.endpoint()).takeSnapshot(path, name));
        log.report(new RunEvent.Snapshotted(name));
        return new SourceOutcome(
                job, true, ListingChanges.with(listing, taken), live, emptied, taken, false, List.of());
    }

    /** Its name is taken on that target, so only a new snapshot can put a sound copy there. */
    private boolean hasDamagedReplica(ListedSubvolume snapshot, Answers targets) {
        return targets.listings().values().stream()
                        .flatMap(listing -> listing.subvolumes().stream())
                        .anyMatch(one -> one.name().equals(snapshot.name())
                                && one.stored().fault() != null)
                || job.targets().stream()
                        .flatMap(target -> run.state().current().latest(State.JobTarget.of(job, target)).stream())
                        .anyMatch(record -> record.defects().newestIsDamaged());
    }

    /** Warns of a directory without any of the job's snapshots, and says whether it used to have some. */
    private boolean checkForEmptiness(Listing listing) {
        if (!scope.replicated(listing).isEmpty()) {
            return false;
        }
        boolean emptied = run.state().current().hasReplicated(job);
        if (emptied) {
            log.warn("it used to have snapshots, and now has none, so nothing is pruned; is its disk mounted?");
        } else if (job.subvolume() == null) {
            log.warn("it has no read-only snapshot" + (job.anySeries() ? "" : " named '" + job.series() + ".STAMP'")
                    + ", so nothing is backed up; take one, or give the job a 'subvolume'");
        }
        return emptied;
    }

    private boolean mayAnswer(Answers answers, Listing source) {
        return answers.anyUnasked()
                || answers.listings().entrySet().stream()
                        .anyMatch(answer -> BareMountPoint.of(
                                        answer.getValue(),
                                        answer.getKey(),
                                        source.placement(),
                                        run.state().current().records(State.JobTarget.of(job, answer.getKey())))
                                .isEmpty());
    }

    private Set<Name> namesInUse(Listing source, Answers targets) {
        Stream<Name> listed = Stream.concat(Stream.of(source), targets.listings().values().stream())
                .flatMap(listing -> listing.subvolumes().stream())
                .map(ListedSubvolume::name);
        Stream<Name> recorded = run.state().current().recordsOf(job.name()).stream()
                .flatMap(record -> record.newest().values().stream())
                .map(DatedSnapshot::name);
        return Stream.concat(listed, recorded).collect(Collectors.toSet());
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

    private String day(Instant time) {
        return time.atZone(run.now().getZone()).toLocalDate().toString();
    }
}
