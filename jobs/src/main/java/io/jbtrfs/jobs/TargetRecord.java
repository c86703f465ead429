package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.PartialTransfer;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a target held when it was last seen. Snapshots are known by their stream UUIDs, which both sides agree on.
 *
 * @param directory tells apart disks that take turns at one location
 * @param shared the newest snapshots of each series that it shares with the source
 * @param needed what unfinished transfers need
 * @param away whether the last run failed to reach it
 */
record TargetRecord(
        Bytes directory,
        Instant seen,
        Set<UUID> shared,
        Set<UUID> needed,
        @Nullable DatedSnapshot newest,
        long partialTransfers,
        long freeBytes,
        boolean away) {

    static TargetRecord of(JobScope coverage, List<ListedSubvolume> replicated, Listing target, Instant now) {
        Set<UUID> held = target.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .map(TargetRecord::uuid)
                .collect(Collectors.toSet());
        Set<UUID> offered = replicated.stream().map(TargetRecord::uuid).collect(Collectors.toSet());
        Set<UUID> needed = new HashSet<>();
        Predicate<ListedSubvolume> isReplica = coverage.replicasOf(replicated);
        long partials = 0;
        for (PartialTransfer partial : target.partialTransfers()) {
            if (offered.contains(partial.identity().uuid())) {
                needed.add(partial.identity().uuid());
                Optional.ofNullable(partial.identity().parentUuid()).ifPresent(needed::add);
                partials++;
            }
        }
        Stream<DatedSnapshot> replicas = target.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .filter(one -> offered.contains(uuid(one))
                        || (isReplica.test(one) && one.subvolume().receipt() != null))
                .map(coverage::sight);
        return new TargetRecord(
                target.directoryId(),
                now,
                newestOfEachSeries(
                        coverage,
                        replicated.stream()
                                .filter(one -> one.isIntact() && held.contains(uuid(one)))
                                .toList()),
                needed,
                DatedSnapshot.newest(replicas, now).orElse(null),
                partials,
                target.freeBytes(),
                false);
    }

    /** The last one made and the one with the latest date. They differ only after the clock went back. */
    private static Set<UUID> newestOfEachSeries(JobScope coverage, List<ListedSubvolume> shared) {
        Set<UUID> newest = new HashSet<>();
        for (List<ListedSubvolume> series : shared.stream()
                .collect(Collectors.groupingBy(coverage::seriesOf))
                .values()) {
            newest.add(uuid(series.getLast()));
            series.stream()
                    .filter(one -> coverage.dated(one).isPresent())
                    .max(Comparator.comparing(one -> coverage.dated(one).orElseThrow()))
                    .ifPresent(one -> newest.add(uuid(one)));
        }
        return newest;
    }

    static UUID uuid(ListedSubvolume snapshot) {
        return snapshot.subvolume().streamUuid();
    }

    TargetRecord needing(Collection<UUID> more) {
        Set<UUID> all = new HashSet<>(needed);
        all.addAll(more);
        return new TargetRecord(directory, seen, shared, all, newest, partialTransfers, freeBytes, away);
    }

    TargetRecord goneAway() {
        return new TargetRecord(directory, seen, shared, needed, newest, partialTransfers, freeBytes, true);
    }
}
