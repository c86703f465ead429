package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.prune.Verdicts;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.retention.Retention;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Chooses which of a job's snapshots a target is to get. */
final class TargetSelection {
    private TargetSelection() {}

    /** What the policy would keep, and whatever has partly arrived: starting afresh each night might never finish. */
    static Selection of(JobScope scope, Retention retention, ListingPair listings) {
        Listing target = listings.target();
        Set<UUID> held = target.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .map(ListedSubvolume::streamUuid)
                .collect(Collectors.toSet());
        Set<UUID> begun = target.partialTransfers().stream()
                .map(partial -> partial.identity().uuid())
                .collect(Collectors.toSet());
        List<ListedSubvolume> lacking = scope.replicated(listings.source()).stream()
                .filter(one -> !held.contains(one.streamUuid()))
                .toList();
        Set<Name> worthwhile =
                retention.worthSending(lacking.stream().map(scope::replicaName).toList(), Verdicts.candidates(target));
        Set<UUID> wanted = lacking.stream()
                .filter(one -> worthwhile.contains(scope.replicaName(one)) || begun.contains(one.streamUuid()))
                .map(ListedSubvolume::streamUuid)
                .collect(Collectors.toSet());
        return new Selection(one -> scope.replicates(one) && wanted.contains(one.streamUuid()), scope::replicaName);
    }
}
