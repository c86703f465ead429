package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome.Result;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Conflict;
import io.jbtrfs.replication.DiskStoppedException;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.retention.Retention;
import java.io.IOException;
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
    private final State.JobTarget link;
    private final EventLog log;
    private final EndpointCache.Cached receiver;
    private final EndpointCache.Cached sender;

    TargetStep(RunContext run, SourceOutcome source, Target target) {
        this.run = run;
        this.source = source;
        this.job = source.job();
        this.target = target;
        this.link = State.JobTarget.of(job, target);
        this.log = run.logOf(job, target.place(), List.of());
        this.receiver = run.endpointOf(target);
        this.sender = run.endpoints().get(job.snapshots().location(), senderOptions(job, target));
    }

    /** The earlier outcomes bear on what may be deleted here. */
    TargetOutcome perform(RunOutcome earlier) {

        LocationAccess access = LocationAccess.toTarget(run, job, target, log);
        TargetOutcome outcome = access.reach(receiver::look)
                .map(listing ->
                        log.answerTo(() -> update(listing, earlier)).orElseGet(() -> nothingSeen(Result.UNCONFIRMED)))
                .orElseGet(() -> nothingSeen(Result.UNREACHED));
        run.state().update(outcome::recordIn);
        receiver.close();
        if (!sender.equals(run.sourceOf(job))) {
            sender.close();
        }
        access.runAfter(!log.failed());
        return outcome.withEvents(log.events());
    }

    private TargetOutcome update(Listing found, RunOutcome earlier) throws IOException {
        if (!sender.equals(run.sourceOf(job))) {
            // A server may allow only one connection.
            run.sourceOf(job).close();
        }
        ListingPair before = new ListingPair(run.asSeenBy(source, sender.look()), found);
        TransferRecorder recorder = new TransferRecorder(run, job, target, before, log);
        recorder.saw(found);
        Replication replication = new Replication(sender.endpoint(), receiver.endpoint(), target.options());

        Throwable failure =
                log.failureOf(() -> transfer(replication, before, recorder)).orElse(null);

        if (run.stop().isRequested()
                || failure instanceof LinkLostException
                || failure instanceof UnavailableException) {
            return nothingSeen(Result.UNCONFIRMED);
        }

        // Both sides are pruned on the strength of this listing, so after any attempt it has to be a new one.
        boolean attempted = !run.dryRun() && (failure != null || recorder.touchedTarget());
        Listing after = attempted ? receiver.look() : recorder.expected();
        recorder.saw(after);
        if (after.diskFailed() && failure == null) {
            log.fail(new DiskStoppedException(target.location()));
        }
        Optional<Name> vanished = recorder.lastSentMissingFrom(after);
        if (vanished.isPresent()) {
            log.fail(new IOException(
                    "'" + vanished.get() + "' was sent, but is no longer there; was the disk changed?"));
            return nothingSeen(Result.UNCONFIRMED);
        }
        ListingPair now = new ListingPair(before.source(), after);
        TargetOutcome checked = check(now, recorder, failure == null);
        return checked.result().allowsPruning() ? prune(checked, now, recorder, earlier) : checked;
    }

    /** A dry run makes the same plan from the same listings, and takes its steps as done. */
    private void transfer(Replication replication, ListingPair before, TransferRecorder recorder) throws IOException {
        JobScope scope = run.scopeOf(job);
        Selection selection = TargetSelection.of(scope, new Retention(target.policy(), run.now()), before);
        if (run.dryRun()) {
            Plan plan = replication.plan(
                    before, selection, new DryRunEstimator(sender.endpoint(), source, before.source(), scope));
            report(plan.conflicts());
            plan.steps().forEach(step -> recorder.arrived(step, step.estimatedBytes()));
            return;
        }
        run.stop().passOnTo(replication);
        ReplicationListener progress = run.listener().transfersBegin(job, target);
        try {
            report(replication
                    .run(before, selection, recorder.andThen(progress))
                    .conflicts());
        } finally {
            run.listener().transfersEnded();
        }
    }

    private TargetOutcome check(ListingPair listings, TransferRecorder recorder, boolean complete) throws IOException {
        TargetRecord held = recorder.recordOf(listings.target());
        DiskCheck.Finding disk = new DiskCheck(run, target, log).perform(receiver.endpoint());
        boolean diskStopped = listings.target().diskFailed();
        boolean stopped = run.stop().isRequested();
        // With no new replica the newest is verified, so that a bad one is reported again the next night.
        Set<UUID> due = recorder.sent().isEmpty() ? held.shared() : recorder.sent();
        Result result;
        if (disk.damaged()
                || (!stopped
                        && !log.answerTo(() -> passesVerification(listings, due))
                                .orElse(false))) {
            result = Result.DAMAGED;
        } else if (stopped || diskStopped) {
            result = Result.UNCONFIRMED;
        } else {
            result = complete ? Result.COMPLETE : Result.INCOMPLETE;
        }
        return new TargetOutcome(link, result, diskStopped ? null : held, disk.health(), log.events());
    }

    private boolean passesVerification(ListingPair listings, Set<UUID> due) throws IOException {
        if (!target.verify() || run.dryRun()) {
            return true;
        }
        List<Pair> pairs = Pair.shared(listings.source(), listings.target()).stream()
                .filter(pair -> due.contains(pair.source().streamUuid()))
                .toList();
        return new ReplicaCheck(
                        sender.endpoint(), receiver.endpoint(), target.options().fileFlags(), log)
                .passes(pairs);
    }

    private TargetOutcome prune(
            TargetOutcome checked, ListingPair listings, TransferRecorder recorder, RunOutcome earlier) {
        run.state().update(checked::recordIn);
        PruneStep pruning = new PruneStep(run, log);
        log.attempt(() -> pruning.carryOut(
                receiver.endpoint(),
                target.policy(),
                run.safety(earlier.with(checked)).judgeTarget(job, target, listings)));
        return new TargetOutcome(
                link,
                checked.result(),
                recorder.recordOf(pruning.leftOf(listings.target())),
                checked.disk(),
                log.events());
    }

    private TargetOutcome nothingSeen(Result result) {
        return new TargetOutcome(link, result, null, null, log.events());
    }

    private void report(List<Conflict> conflicts) {
        conflicts.forEach(conflict -> log.fail(new IOException(conflict.reason())));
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
