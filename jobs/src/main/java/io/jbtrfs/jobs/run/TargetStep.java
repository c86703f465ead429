package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome.Result;
import io.jbtrfs.jobs.state.BareMountPoint;
import io.jbtrfs.jobs.state.SourceView;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.jobs.state.TargetSurvey;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Conflict;
import io.jbtrfs.replication.DiskStoppedException;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.StopSignal;
import io.jbtrfs.replication.retention.Retention;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/**
 * Brings one target up to date. Between the target's {@code before} and {@code after} commands it looks, transfers,
 * looks at what has arrived, checks that, and prunes as far as the outcome allows.
 */
final class TargetStep {
    private final RunContext run;
    private final SourceOutcome source;
    private final Job job;
    private final Target target;
    private final JobScope scope;
    private final State.JobTarget link;
    private final Activity activity;
    private final EventLog log;
    private final EndpointCache.Lease receiver;
    private final EndpointCache.Lease sender;
    private final Set<UUID> uncopied = new HashSet<>();

    TargetStep(RunContext run, SourceOutcome source, Target target, Activity activity) {
        this.run = run;
        this.source = source;
        this.job = source.job();
        this.target = target;
        this.scope = run.scopeOf(job);
        this.link = State.JobTarget.of(job, target);
        this.activity = activity;
        this.log = run.logOf(job, target.place(), List.of());
        this.receiver = run.endpointOf(target, log::retrying);
        this.sender = run.endpoints().borrow(job.snapshots().location(), senderOptions(job, target), log::retrying);
    }

    /** The earlier outcomes bear on what may be deleted here. */
    TargetOutcome perform(RunOutcome earlier) {
        LocationAccess access = LocationAccess.toTarget(run, job, target, log, activity);
        TargetOutcome outcome = unseen(Result.UNREACHED);
        if (access.prepare()) {
            try (StopSignal.Stretch _ = run.stop().whileUsing(job.snapshots().location(), target.location());
                    sender) {
                outcome = access.unlessAway(this::look)
                        .map(listing -> log.answerTo(() -> update(listing, earlier))
                                .orElseGet(() -> unseen(Result.UNCONFIRMED)))
                        .orElse(outcome);
                if (hasOwnLinkToSource()) {
                    sender.disconnect();
                }
            } finally {
                receiver.disconnect();
            }
        }
        run.state().update(outcome::recordIn);
        access.runAfter(!log.failed());
        return outcome.withEvents(log.events());
    }

    private Listing look() throws IOException {
        Placement ofSource =
                source.held() == null ? Placement.UNKNOWN : source.held().placement();
        return BareMountPoint.refuse(
                receiver.look(), target, ofSource, run.state().current().records(link));
    }

    private TargetOutcome update(Listing found, RunOutcome earlier) throws IOException {
        activity.progressed();
        if (hasOwnLinkToSource()) {
            // A server may allow only one connection.
            run.sourceOf(job, log).disconnect();
        }
        ListingPair before = new ListingPair(run.asSeenBy(source, sender.look()), found);
        SourceView view = SourceView.of(scope, before.source(), source.live());
        TargetSurvey survey = new TargetSurvey(
                scope, view, run.state().current(), link, found, run.now().toInstant());
        TransferRecorder recorder = new TransferRecorder(run, job, target, found, survey, log, activity);
        recorder.saw(found);
        TargetRecord held = survey.recordOf(found);
        Selection selection = TargetSelection.of(scope, new Retention(target.policy(), run.now()), before, held);
        new TargetWarnings(target, view, survey, log).report(found);
        uncopied.addAll(held.defects().unreadable());
        Throwable failure =
                log.failureOf(() -> transfer(before, selection, recorder)).orElse(null);
        if (run.stop().isRequested()
                || failure instanceof LinkLostException
                || failure instanceof UnavailableException) {
            return unseen(Result.UNCONFIRMED);
        }
        // Both sides are pruned on the strength of this listing, so after any attempt it has to be a new one.
        boolean attempted = !run.dryRun() && (failure != null || recorder.touchedTarget());
        Listing after = attempted ? look() : recorder.expected();
        recorder.saw(after);
        if (after.diskFailed() && failure == null) {
            log.fail(new DiskStoppedException(target.location()));
        }
        Optional<Name> vanished = recorder.lastSentMissingFrom(after);
        if (vanished.isPresent()) {
            log.fail(new IOException(
                    "'" + vanished.get() + "' was sent, but is no longer there; was the disk changed?"));
            return unseen(Result.UNCONFIRMED);
        }
        Result transfers = failure != null && Causes.isNoSpace(failure)
                ? Result.FULL
                : log.failed() ? Result.INCOMPLETE : Result.COMPLETE;
        ListingPair now = new ListingPair(before.source(), after);
        TargetOutcome checked = check(now, recorder.sent(), survey, transfers);
        return checked.result().allowsPruning() ? prune(checked, now, survey, earlier) : checked;
    }

    /** A dry run makes the same plan from the same listings, and takes its steps as done. */
    private void transfer(ListingPair before, Selection selection, TransferRecorder recorder) throws IOException {
        Replication replication = new Replication(sender.endpoint(), receiver.endpoint(), target.options(), run.stop());
        if (run.dryRun()) {
            Plan plan = replication.plan(
                    before, selection, new DryRunEstimator(sender.endpoint(), source, before.source(), scope));
            report(plan.conflicts(), selection);
            plan.steps().forEach(step -> recorder.arrived(step, step.estimatedBytes()));
            plan.shortage().ifPresent(log::warn);
            return;
        }
        ReplicationListener progress = run.listener().transfersBegin(job, target);
        try {
            report(
                    replication
                            .run(before, selection, recorder.andThen(progress))
                            .conflicts(),
                    selection);
        } finally {
            run.listener().transfersEnded(job, target);
        }
    }

    private TargetOutcome check(ListingPair listings, Set<UUID> sent, TargetSurvey survey, Result transfers)
            throws IOException {
        DiskCheck.Finding disk = new DiskCheck(run, target, log).perform(receiver.endpoint());
        boolean diskStopped = listings.target().diskFailed();
        boolean stopped = run.stop().isRequested();
        // With no new replica the newest is verified, so that a bad one is reported again the next night.
        Set<UUID> due = sent.isEmpty() ? survey.recordOf(listings.target()).shared() : sent;
        boolean damaged = disk.damaged()
                || (!stopped
                        && !log.answerTo(() -> passesVerification(listings, due, survey))
                                .orElse(false));
        TargetRecord held = survey.recordOf(listings.target());
        if (!damaged && transfers == Result.COMPLETE && held.defects().newestIsDamaged()) {
            log.fail(new DamagedException(
                    "its newest replica cannot be restored, and there is no later snapshot to send; take one"));
            damaged = true;
        }
        Result result = damaged ? Result.DAMAGED : stopped || diskStopped ? Result.UNCONFIRMED : transfers;
        return new TargetOutcome(link, result, diskStopped ? null : held, disk.health(), uncopied, log.events());
    }

    private boolean passesVerification(ListingPair listings, Set<UUID> due, TargetSurvey survey) throws IOException {
        if (!target.verify() || run.dryRun()) {
            return true;
        }
        List<Pair> pairs = Pair.shared(listings.source(), listings.target()).stream()
                .filter(pair -> due.contains(pair.source().streamUuid()))
                .toList();
        return new ReplicaCheck(
                        sender.endpoint(), receiver.endpoint(), target.options().digestScope(), survey, log)
                .passes(pairs, listings);
    }

    private TargetOutcome prune(TargetOutcome checked, ListingPair listings, TargetSurvey survey, RunOutcome earlier) {
        run.state().update(checked::recordIn);
        PruneStep pruning = new PruneStep(run, log);
        log.attempt(() -> pruning.carryOut(
                receiver.endpoint(),
                target.policy(),
                run.safety(earlier.with(checked)).judgeTarget(job, target, listings)));
        return checked.holding(survey.recordOf(pruning.leftOf(listings.target())));
    }

    private TargetOutcome unseen(Result result) {
        return TargetOutcome.unseen(link, result, log.events());
    }

    private void report(List<Conflict> conflicts, Selection selection) {
        for (Conflict conflict : conflicts) {
            uncopied.add(conflict.snapshot().streamUuid());
            if (selection.givenUp().contains(conflict.snapshot().streamUuid())) {
                log.warn(conflict.reason()
                        + "; it failed before too, so check the source's disk with 'jbtrfs scrub start'");
            } else {
                log.fail(new IOException(conflict.reason()));
            }
        }
    }

    private boolean hasOwnLinkToSource() {
        return !senderOptions(job, target).equals(job.connection());
    }

    /** When pulling, the link is the source's, but the target's settings govern its transfers. */
    private static ConnectOptions senderOptions(Job job, Target target) {
        ConnectOptions own = target.options().connection();
        ConnectOptions source = job.connection();
        return new ConnectOptions(
                source.sshCommand(),
                source.remoteCommand(),
                source.key(),
                source.serverKey(),
                own.compression(),
                own.limitRate(),
                source.images(),
                source.archive());
    }
}
