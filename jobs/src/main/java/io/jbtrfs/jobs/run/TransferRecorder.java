package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.Traits;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.jobs.state.TargetSurvey;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.PlannedTransfer;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Transferred;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records the transfers to one target as they happen. It keeps the state ahead of them, so that whenever the run ends,
 * the snapshots that the target may build on are on record.
 */
final class TransferRecorder implements ReplicationListener {
    private final RunContext run;
    private final State.JobTarget link;
    private final Traits traits;
    private final JobScope scope;
    private final EventLog log;
    private final TargetSurvey survey;
    private final Activity activity;
    private final Listing first;
    private final Set<UUID> sent = new HashSet<>();
    private Listing expected;
    private @Nullable PlannedTransfer lastSent;
    private boolean touched;

    TransferRecorder(
            RunContext run,
            Job job,
            Target target,
            Listing first,
            TargetSurvey survey,
            EventLog log,
            Activity activity) {
        this.run = run;
        this.link = State.JobTarget.of(job, target);
        this.traits = target.location().traits();
        this.scope = run.scopeOf(job);
        this.log = log;
        this.survey = survey;
        this.activity = activity;
        this.first = first;
        this.expected = first;
    }

    /** What the target should hold by now. */
    Listing expected() {
        return expected;
    }

    Set<UUID> sent() {
        return Set.copyOf(sent);
    }

    /** Only the last one counts, because a target's owner may prune the earlier ones while a backlog is sent. */
    Optional<Name> lastSentMissingFrom(Listing target) {
        return Optional.ofNullable(lastSent)
                .filter(step -> target.subvolumes().stream()
                        .noneMatch(
                                one -> one.streamUuid().equals(step.snapshot().streamUuid())))
                .map(PlannedTransfer::name);
    }

    /** Whether anything was to be sent or discarded, or a link was lost. */
    boolean touchedTarget() {
        return touched;
    }

    /** Records a listing. That of a disk that has stopped proves nothing, and puts what was sent in doubt. */
    void saw(Listing target) {
        if (!target.diskFailed()) {
            save(survey.recordOf(target));
        } else if (!sent.isEmpty()) {
            save(survey.recordOf(first).needing(sent));
        }
    }

    /** A dry run calls this for each step of its plan. */
    void arrived(PlannedTransfer step, long bytes) {
        sent.add(step.snapshot().streamUuid());
        lastSent = step;
        expected = ListingChanges.withReplica(expected, step, traits);
        save(survey.recordOf(expected));
        Name parent = step.parent() == null ? null : scope.replicaName(step.parent());
        log.report(new RunEvent.Sent(step.name(), parent, bytes, step.fullReason()));
    }

    @Override
    public void planned(Plan plan) {
        touched |= !plan.steps().isEmpty() || !plan.stale().isEmpty();
    }

    @Override
    public void started(PlannedTransfer step) {
        save(survey.recordOf(expected)
                .needing(Stream.concat(Stream.of(step.snapshot()), Stream.ofNullable(step.parent()))
                        .map(ListedSubvolume::streamUuid)
                        .toList()));
    }

    @Override
    public void finished(Transferred transferred) {
        arrived(transferred.step(), transferred.bytes());
        activity.progressed();
    }

    @Override
    public void advanced(long bytes) {
        activity.progressed();
    }

    @Override
    public void unreadable(PlannedTransfer step) {
        survey.couldNotRead(step.snapshot());
    }

    @Override
    public void retrying(IOException cause, int attempt, Duration delay) {
        touched = true;
        log.retrying(cause, attempt, delay);
    }

    private void save(TargetRecord record) {
        run.state().update(state -> state.with(link, record));
    }
}
