package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.prune.Pruning;
import io.jbtrfs.model.Subvolume;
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

    /** Prunes a job's own snapshots, once every target has had its turn. */
    static SourceOutcome ofSource(RunContext run, SourceOutcome source, RunOutcome outcomes) {
        Job job = source.job();
        Policy policy = job.policy();
        if (!source.ready() || policy == null) {
            return source;
        }
        EventLog log = run.logOf(job, job.snapshots(), source.events());
        log.attempt(() -> {
            EndpointCache.Cached directory = run.sourceOf(job);
            // These may be the only copies, so they are judged by what is there now, and not before the transfers.
            Listing listing = run.asSeenBy(
                    source,
                    run.dryRun()
                            ? directory.look()
                            : directory.lookSince(run.endpoints().now()));
            new PruneStep(run, log)
                    .carryOut(directory, policy, run.safety(outcomes).judgeSource(job, listing));
        });
        return source.withEvents(log.events());
    }

    /** The subvolumes that are gone, or in a dry run would be. */
    Set<Subvolume> deleted() {
        return Set.copyOf(deleted);
    }

    /** The verdicts are on the directory's last listing. */
    void carryOut(EndpointCache.Cached directory, Policy policy, List<Verdict> verdicts) throws IOException {
        Endpoint endpoint = directory.endpoint();
        if (!endpoint.access().mayManage()) {
            if (!policy.keepsEverything()) {
                log.report(new RunEvent.Note(
                        "not pruned: access is " + endpoint.access() + " only, so that is left to its owner"));
            }
        } else if (run.dryRun()) {
            Pruning.carryOut(endpoint, verdicts, true, this);
        } else {
            directory.outdate();
            Pruning.carryOut(endpoint, verdicts, false, this);
            directory.amend(listing -> ListingChanges.without(listing, deleted));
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
