package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.prune.Pruning;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.StopSignal;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Deletes from a source or a target what {@link DeletionSafety} lets go, and reports each verdict. */
final class PruneStep implements Pruning.Listener {
    private final RunContext run;
    private final EventLog log;
    private final Set<Subvolume> deleted = new HashSet<>();

    PruneStep(RunContext run, EventLog log) {
        this.run = run;
        this.log = log;
    }

    /** Prunes a job's own snapshots, once every target has had its turn. The metrics need that last look too. */
    static SourceOutcome ofSource(RunContext run, SourceOutcome source, RunOutcome outcomes) {
        Job job = source.job();
        Policy policy = job.policy();
        if (!source.ready() || (policy == null && run.configuration().metricsFile() == null)) {
            return source;
        }
        EventLog log = run.logOf(job, job.snapshots(), source.events());
        try (EndpointCache.Lease directory = run.sourceOf(job, log);
                StopSignal.Stretch _ = run.stop().whileUsing(job.snapshots().location())) {
            Listing listing =
                    log.answerTo(() -> run.asSeenBy(source, directory.look())).orElse(null);
            if (listing == null) {
                return source.withEvents(log.events());
            }
            PruneStep pruning = new PruneStep(run, log);
            if (policy != null) {
                log.attempt(() -> pruning.carryOut(
                        directory.endpoint(), policy, run.safety(outcomes).judgeSource(job, listing)));
            }
            return source.holding(pruning.leftOf(listing)).withEvents(log.events());
        }
    }

    /** The listing without the subvolumes that are gone, or in a dry run would be. */
    Listing leftOf(Listing listing) {
        return deleted.isEmpty() ? listing : ListingChanges.without(listing, deleted);
    }

    void carryOut(Endpoint endpoint, Policy policy, List<Verdict> verdicts) throws IOException {
        if (!endpoint.access().mayManage()) {
            if (!policy.keepsEverything()) {
                log.report(new RunEvent.Note(
                        "not pruned: access is " + endpoint.access() + " only, so that is left to its owner"));
            }
        } else {
            Pruning.carryOut(endpoint, verdicts, run.dryRun(), this);
        }
    }

    @Override
    public void judged(Verdict verdict) throws IOException {
        if (!verdict.stays()) {
            deleted.add(verdict.snapshot());
        }
        log.report(new RunEvent.Judged(verdict));
        if (run.stop().isRequested()) {
            throw new InterruptedIOException("stopped while pruning");
        }
    }

    @Override
    public void failed(IOException cause) {
        log.fail(cause);
    }
}
