package io.jbtrfs.jobs.run;

import static io.jbtrfs.endpoint.ListedSubvolume.streamUuids;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.prune.Verdicts;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.retention.Retention;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Chooses which of a job's snapshots a target is to get. */
final class TargetSelection {
    private TargetSelection() {}

    /**
     * What the policy would keep among the job's own replicas, and whatever has partly arrived: starting afresh each night
     * might never finish. A series without a sound copy gets its newest snapshot whatever the policy.
     */
    static Selection of(JobScope scope, Retention retention, ListingPair listings, TargetRecord record) {
        Listing target = listings.target();
        Set<UUID> held = streamUuids(target.subvolumes().stream().filter(ListedSubvolume::isIntact));
        Set<UUID> begun = target.partialTransfers().stream()
                .map(partial -> partial.identity().uuid())
                .collect(Collectors.toSet());
        Set<Name> broken = target.subvolumes().stream()
                .filter(one -> one.stored().fault() != null)
                .map(ListedSubvolume::name)
                .collect(Collectors.toSet());
        List<ListedSubvolume> replicated = scope.replicated(listings.source());
        List<ListedSubvolume> newest =
                scope.bySeries(replicated).values().stream().map(List::getLast).toList();
        // A later snapshot takes the place of each of these.
        Set<UUID> givenUp = streamUuids(replicated.stream()
                .filter(one -> record.defects().unreadable().contains(one.streamUuid())
                        || broken.contains(scope.replicaName(one)))
                .filter(one -> !newest.contains(one)));
        List<ListedSubvolume> lacking = replicated.stream()
                .filter(one -> !held.contains(one.streamUuid()) && !givenUp.contains(one.streamUuid()))
                .toList();
        Function<List<ListedSubvolume>, Set<Name>> keptOf = offered -> retention.worthSending(
                offered.stream().map(scope::replicaName).toList(), Verdicts.candidates(target, record::owns));
        Set<Name> worthwhile = keptOf.apply(lacking);
        Set<Bytes> served = lacking.stream()
                .filter(one -> worthwhile.contains(scope.replicaName(one)))
                .map(scope::seriesOf)
                .collect(Collectors.toSet());
        Predicate<ListedSubvolume> indispensable = one -> newest.contains(one)
                && !served.contains(scope.seriesOf(one))
                && (record.defects().newestIsDamaged() || !record.newest().containsKey(scope.seriesOf(one)));
        Set<UUID> wanted = streamUuids(lacking.stream()
                .filter(one -> worthwhile.contains(scope.replicaName(one))
                        || begun.contains(one.streamUuid())
                        || indispensable.test(one)));
        // A read error may have been a loose cable, so it is tried for as long as the policy would keep it.
        List<ListedSubvolume> missing = replicated.stream()
                .filter(one -> !held.contains(one.streamUuid()) && !broken.contains(scope.replicaName(one)))
                .toList();
        Set<Name> stillWorthwhile = keptOf.apply(missing);
        missing.stream()
                .filter(one -> givenUp.contains(one.streamUuid()) && stillWorthwhile.contains(scope.replicaName(one)))
                .forEach(one -> wanted.add(one.streamUuid()));
        return new Selection(
                one -> scope.replicates(one) && wanted.contains(one.streamUuid()), scope::replicaName, givenUp);
    }
}
