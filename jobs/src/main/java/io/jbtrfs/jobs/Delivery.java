package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.replication.ChainStarts;
import io.jbtrfs.replication.Conflict;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.PlannedTransfer;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.Transferred;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The transfers to one target. The state file is kept ahead of them, so that whenever the run ends, the snapshots that
 * the target may build on are on record.
 */
final class Delivery implements ReplicationListener {
    private final RunContext run;
    private final Job job;
    private final Target target;
    private final JobLocation site;
    private final JobScope coverage;
    private final List<ListedSubvolume> replicated;
    private final Set<UUID> sent = new HashSet<>();
    private ReplicationListener observer = NONE;
    private Listing expected;
    private boolean lostContact;

    Delivery(
            RunContext run,
            Job job,
            Target target,
            JobLocation site,
            List<ListedSubvolume> replicated,
            Listing before) {
        this.run = run;
        this.job = job;
        this.target = target;
        this.site = site;
        this.coverage = run.coverage(job);
        this.replicated = replicated;
        this.expected = before;
        record(List.of());
    }

    void deliver(Replication replication, Selection selection) throws IOException {
        observer = run.listener.transfersBegin(job, target);
        try {
            report(replication.run(selection, this).conflicts());
        } catch (LinkLostException | UnavailableException e) {
            lostContact = true;
            throw e;
        } finally {
            run.listener.transfersEnded();
        }
    }

    /** A dry run. The forecast is the snapshot that a real run would have taken. */
    void rehearse(Replication replication, Selection selection, Endpoint source, @Nullable ListedSubvolume forecast)
            throws IOException {
        Plan plan = replication.plan(selection);
        report(plan.conflicts());
        for (PlannedTransfer step : plan.steps()) {
            arrived(step.snapshot(), step.parent(), step.estimatedBytes(), step.fullReason());
        }
        if (forecast != null && selection.wanted().test(forecast) && job.subvolume() != null) {
            Set<UUID> shared = run.state().latest(job, target).orElseThrow().shared();
            ListedSubvolume parent = replicated.reversed().stream()
                    .filter(one -> shared.contains(TargetRecord.uuid(one)))
                    .findFirst()
                    .orElse(null);
            String fullReason = parent == null ? "the two sides have no snapshot in common" : whyNewChain(parent);
            parent = fullReason == null ? parent : null;
            long bytes = JobRun.snapshotsOf(source)
                    .dataWrittenAfter(
                            job.subvolume().location().path(),
                            parent == null ? 0 : parent.subvolume().otransid());
            arrived(forecast, parent, bytes, fullReason);
        }
    }

    private @Nullable String whyNewChain(ListedSubvolume parent) {
        Duration fullEvery = target.options().connection().archive().fullEvery();
        return target.location().traits().entriesNeedParents()
                ? new ChainStarts(expected, fullEvery).whyNotOn(TargetRecord.uuid(parent), run.now.toInstant())
                : null;
    }

    Listing expected() {
        return expected;
    }

    /** Records what the target is found to hold. */
    Listing observed(Listing listing) {
        expected = listing;
        record(List.of());
        return listing;
    }

    boolean lostContact() {
        return lostContact;
    }

    /** The new replicas, or with none the newest, so that a bad one is reported again the next night. */
    List<Pair> toVerify(Listing source) {
        Set<UUID> due =
                sent.isEmpty() ? run.state().latest(job, target).orElseThrow().shared() : sent;
        return Pair.shared(source, expected).stream()
                .filter(pair -> due.contains(TargetRecord.uuid(pair.source())))
                .toList();
    }

    @Override
    public boolean wantsSizes() {
        return observer.wantsSizes();
    }

    @Override
    public void planned(Plan plan) {
        observer.planned(plan);
    }

    @Override
    public void discarded(PartialTransfer partial) {
        observer.discarded(partial);
    }

    @Override
    public void started(PlannedTransfer step) {
        record(Stream.concat(Stream.of(step.snapshot()), Stream.ofNullable(step.parent()))
                .map(TargetRecord::uuid)
                .toList());
        observer.started(step);
    }

    @Override
    public void advanced(long bytes) {
        observer.advanced(bytes);
    }

    @Override
    public void finished(Transferred transferred) {
        observer.finished(transferred);
        PlannedTransfer step = transferred.step();
        arrived(step.snapshot(), step.parent(), transferred.bytes(), step.fullReason());
    }

    @Override
    public void retrying(IOException cause, int attempt, Duration delay) {
        observer.retrying(cause, attempt, delay);
    }

    private void arrived(
            ListedSubvolume snapshot, @Nullable ListedSubvolume parent, long bytes, @Nullable String fullReason) {
        Name name = coverage.replicaName(snapshot);
        sent.add(TargetRecord.uuid(snapshot));
        Listing after = Forecast.withReplica(expected, snapshot, name);
        observed(target.location().traits().entriesNeedParents() ? Forecast.withLastLinkedTo(after, parent) : after);
        site.report(new RunEvent.Sent(name, parent == null ? null : coverage.replicaName(parent), bytes, fullReason));
    }

    private void report(List<Conflict> conflicts) {
        conflicts.forEach(conflict -> site.report(new RunEvent.Failure(conflict.reason())));
    }

    private void record(List<UUID> inFlight) {
        TargetRecord record = TargetRecord.of(coverage, replicated, expected, run.now.toInstant())
                .needing(inFlight);
        if (!run.state().latest(job, target).equals(Optional.of(record))) {
            run.state().put(job, target, record);
            run.saveState();
        }
    }
}
