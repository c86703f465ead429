package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.retention.DatedName;
import io.jbtrfs.replication.retention.Policy;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One job's share of a run, phase by phase. */
final class JobRun {
    private final RunContext run;
    private final Job job;
    private final JobLocation site;
    private final JobScope coverage;
    private final @Nullable JobRecord last;
    private final Set<Name> namesOnTargets = new HashSet<>();
    private JobRecord.@Nullable Doubt doubt;
    private @Nullable ListedSubvolume forecast;
    private @Nullable Listing lastListing;
    private boolean begun;
    private boolean ready;
    private boolean unchanged;
    private boolean targetFailed;

    JobRun(RunContext run, Job job) {
        this.run = run;
        this.job = job;
        this.site = new JobLocation(run, job, job.snapshots(), job.hooks(), job.optional());
        this.coverage = run.coverage(job);
        this.last = run.state().jobs.get(job.name());
        this.doubt = last == null ? null : last.doubt();
    }

    /** If this fails, the job sends and deletes nothing. */
    void takeSnapshot() {
        begun = true;
        // Waiting for targets comes first, so that whatever 'before' pauses is not paused meanwhile.
        boolean someTargetAnswers = job.subvolume() != null && lookAtTargets();
        boolean taken = site.runBefore()
                && site.reach(() -> {
                    try (Endpoint source = openSource()) {
                        prepare(source, someTargetAnswers);
                    }
                });
        site.runAfterSnapshot(taken);
        ready = taken;
    }

    void replicate() {
        for (Target target : job.targets()) {
            if (ready && !run.stopped()) {
                targetFailed |= !new TargetRun(run, job, target, this).run();
            }
        }
    }

    void pruneSource() {
        Policy policy = job.policy();
        if (ready && policy != null) {
            site.attempt(() -> {
                try (Endpoint source = openSource()) {
                    site.prune(source, list(source), policy, coverage::owns, doubtedSince());
                    list(source);
                }
            });
        }
    }

    /** Whether all went well. */
    boolean finish() {
        if (begun) {
            site.runAfter(ready && wentWell());
            // A run that never saw the snapshots has not checked the clock, and does not vouch for it.
            Optional.ofNullable(run.state().jobs.get(job.name()))
                    .ifPresent(record -> remember(record.lastRun(), !wentWell()));
        }
        return wentWell();
    }

    /** In a dry run it has the snapshot that would have been taken. */
    Listing list(Endpoint source) throws IOException {
        Listing listing = Pruning.listExistingDirectory(source);
        lastListing = listing;
        return forecast == null ? listing : Forecast.with(listing, forecast);
    }

    @Nullable
    ListedSubvolume forecast() {
        return forecast;
    }

    @Nullable
    Instant doubtedSince() {
        return doubt == null ? null : doubt.from();
    }

    Job job() {
        return job;
    }

    Optional<Listing> lastListing() {
        return Optional.ofNullable(lastListing);
    }

    private boolean wentWell() {
        return !site.failed() && !targetFailed && !run.stopped();
    }

    private void remember(Instant time, boolean failed) {
        run.state().jobs.put(job.name(), new JobRecord(time, failed, unchanged, doubt));
        run.saveState();
    }

    private void prepare(Endpoint source, boolean someTargetAnswers) throws IOException {
        Listing listing = list(source);
        doubt = JobRecord.doubtAt(run.now, last, coverage.replicated(listing), coverage);
        if (doubt != null) {
            site.report(new RunEvent.Warning("nothing ran between " + day(doubt.from()) + " and " + day(doubt.to())
                    + ", or the clock jumped; in case it did, pruning waits until " + day(doubt.ends())));
        }
        // Before the new snapshot hides the gap: the run may be killed.
        remember(run.now.toInstant(), last != null && last.failed());
        ConfiguredLocation subvolume = job.subvolume();
        if (subvolume != null) {
            LiveSubvolume live =
                    snapshotsOf(source).describe(subvolume.location().path());
            NestedSubvolumes.warnings(run.configuration, job, subvolume, live)
                    .forEach(warning -> site.report(new RunEvent.Warning(warning)));
            ListedSubvolume equal =
                    job.snapshotWhen() == Job.When.CHANGED ? newestIfEqual(listing, live.subvolume()) : null;
            unchanged = equal != null;
            if (equal != null) {
                site.report(new RunEvent.NotSnapshotted("no change since " + equal.name()));
            } else if (job.snapshotWhen() == Job.When.REACHABLE && !someTargetAnswers && !lookAgainAfterCommand()) {
                site.report(new RunEvent.NotSnapshotted("no target can be reached"));
            } else {
                snapshot(source, listing, subvolume);
            }
        }
    }

    private void snapshot(Endpoint source, Listing listing, ConfiguredLocation subvolume) throws IOException {
        Set<Name> used = new HashSet<>(namesOnTargets);
        listing.subvolumes().forEach(listed -> used.add(listed.name()));
        Name name = DatedName.next(job.series(), job.stampFormat(), run.now, used);
        ListedSubvolume taken = run.dryRun
                ? Forecast.snapshot(listing, name)
                : ListedSubvolume.of(
                        snapshotsOf(source).takeSnapshot(subvolume.location().path(), name));
        forecast = run.dryRun ? taken : null;
        lastListing = Forecast.with(listing, taken);
        run.taken.add(TargetRecord.uuid(taken));
        site.report(new RunEvent.Snapshotted(name));
    }

    /** A snapshot inherits the number of the last transaction that changed a file. */
    private @Nullable ListedSubvolume newestIfEqual(Listing listing, Subvolume live) {
        return coverage.replicated(listing).reversed().stream()
                .limit(1)
                .filter(newest -> live.uuid().equals(newest.subvolume().parentUuid())
                        && live.ctransid() == newest.subvolume().ctransid()
                        && live.ctransid() <= newest.subvolume().otransid())
                .findFirst()
                .orElse(null);
    }

    /** Learns the names that are in use there, and says whether any target answers, or may once its command has run. */
    private boolean lookAtTargets() {
        boolean answers = false;
        for (Target target : job.targets()) {
            run.state()
                    .latest(job, target)
                    .map(TargetRecord::newest)
                    .ifPresent(newest -> namesOnTargets.add(newest.name()));
            answers |= !target.hooks().before().isEmpty() || lookAt(target);
        }
        return answers;
    }

    private boolean lookAt(Target target) {
        try {
            Listing listing =
                    run.endpoints.list(target.location(), target.options().connection());
            listing.subvolumes().forEach(listed -> namesOnTargets.add(listed.name()));
            return true;
        } catch (IOException reportedWhenItsTurnComes) {
            return false;
        }
    }

    private boolean lookAgainAfterCommand() {
        return !job.hooks().before().isEmpty() && lookAtTargets();
    }

    private Endpoint openSource() throws IOException {
        return run.endpoints.open(job.snapshots().location(), job.connection());
    }

    private String day(Instant time) {
        return time.atZone(run.now.getZone()).toLocalDate().toString();
    }

    static SnapshotFacet snapshotsOf(Endpoint source) throws IOException {
        return source.snapshots().orElseThrow(() -> source.lacks("it has no subvolume to describe"));
    }
}
