package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Verdict;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Asks every job in the file, running or not, whether it still needs a snapshot that one of them would delete. Jobs may
 * share a directory, and one's target may be another's source.
 */
final class SnapshotsInUse {
    private final RunContext run;
    private final Listing listing;
    private final @Nullable Instant doubtedSince;
    private final Map<UUID, String> reasons = new HashMap<>();

    SnapshotsInUse(RunContext run, ConfiguredLocation directory, Listing listing, @Nullable Instant doubtedSince) {
        this.run = run;
        this.listing = listing;
        this.doubtedSince = doubtedSince;
        keep(one -> run.taken.contains(TargetRecord.uuid(one)), "just taken");
        for (Job job : run.configuration.jobs()) {
            JobScope coverage = run.coverage(job);
            boolean isSource = job.snapshots().isSame(directory);
            for (Target target : job.targets()) {
                if (isSource) {
                    keepRecorded(job, target, target.location());
                    keepUnlessRecorded(job, target, coverage);
                } else if (target.place().isSame(directory)) {
                    keepRecorded(job, target, job.snapshots().location());
                    keepByPolicy(job, target.policy(), coverage.replicasOf(recorded(job, target)));
                }
            }
            if (isSource && job.policy() != null) {
                keepByPolicy(job, job.policy(), coverage::owns);
            }
        }
    }

    /** The verdicts on those subvolumes that are the asker's to prune. */
    List<Verdict> judge(Policy policy, Predicate<ListedSubvolume> own) {
        Set<Subvolume> owned = listing.subvolumes().stream()
                .filter(own)
                .map(ListedSubvolume::subvolume)
                .collect(Collectors.toSet());
        return Pruning.judge(listing, policy, run.now, doubtedSince).stream()
                .filter(verdict -> owned.contains(verdict.snapshot()))
                .map(verdict -> verdict.orKept(reasons.get(verdict.snapshot().uuid())))
                .toList();
    }

    private void keepRecorded(Job job, Target target, Location otherSide) {
        for (TargetRecord record : run.state().records(job, target)) {
            keep(one -> record.shared().contains(TargetRecord.uuid(one)), "the newest shared with " + otherSide);
            keep(one -> record.needed().contains(TargetRecord.uuid(one)), "an unfinished transfer needs it");
        }
    }

    /** Where it is not known which snapshot of a series the target has, it may be any. */
    private void keepUnlessRecorded(Job job, Target target, JobScope coverage) {
        State.Link link = State.Link.of(job, target);
        if (run.mismatched.contains(link)) {
            keep(coverage::replicates, "a replica on " + target.location() + " differs or is damaged");
        } else if (!run.complete.contains(link)) {
            Set<Bytes> known =
                    recorded(job, target).stream().map(coverage::seriesOf).collect(Collectors.toSet());
            keep(
                    one -> coverage.replicates(one) && !known.contains(coverage.seriesOf(one)),
                    "no record of what " + target.location() + " holds");
        }
    }

    private List<ListedSubvolume> recorded(Job job, Target target) {
        Set<UUID> shared =
                run.state().latest(job, target).map(TargetRecord::shared).orElse(Set.of());
        return listing.subvolumes().stream()
                .filter(one -> one.isIntact() && shared.contains(TargetRecord.uuid(one)))
                .toList();
    }

    private void keepByPolicy(Job job, Policy policy, Predicate<ListedSubvolume> covered) {
        Set<Subvolume> staying = Pruning.judge(listing, policy, run.now, doubtedSince).stream()
                .filter(Verdict::stays)
                .map(Verdict::snapshot)
                .collect(Collectors.toSet());
        keep(covered.and(one -> staying.contains(one.subvolume())), "job '" + job.name() + "' keeps it");
    }

    private void keep(Predicate<ListedSubvolume> which, String reason) {
        listing.subvolumes().stream()
                .filter(which)
                .forEach(one -> reasons.putIfAbsent(one.subvolume().uuid(), reason));
    }
}
