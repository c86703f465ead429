package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.JobScope;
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
public record TargetRecord(
        Bytes directory,
        Instant seen,
        Set<UUID> shared,
        Set<UUID> needed,
        @Nullable DatedSnapshot newest,
        long partialTransfers,
        long freeBytes,
        boolean away) {
    public TargetRecord {
        shared = Set.copyOf(shared);
        needed = Set.copyOf(needed);
    }

    public static TargetRecord of(JobScope scope, List<ListedSubvolume> replicated, Listing target, Instant now) {
        Set<UUID> held = target.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .map(ListedSubvolume::streamUuid)
                .collect(Collectors.toSet());
        Set<UUID> offered = replicated.stream().map(ListedSubvolume::streamUuid).collect(Collectors.toSet());
        Set<UUID> needed = new HashSet<>();
        Predicate<ListedSubvolume> isReplica = scope.replicasOf(replicated);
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
                .filter(one -> offered.contains(one.streamUuid())
                        || (isReplica.test(one) && one.subvolume().receipt() != null))
                .map(scope::withTime);
        return new TargetRecord(
                target.directoryId(),
                now,
                newestOfEachSeries(
                        scope,
                        replicated.stream()
                                .filter(one -> one.isIntact() && held.contains(one.streamUuid()))
                                .toList()),
                needed,
                DatedSnapshot.newest(replicas, now).orElse(null),
                partials,
                target.freeBytes(),
                false);
    }

    /** The last one made and the one with the latest date. They differ only after the clock went back. */
    private static Set<UUID> newestOfEachSeries(JobScope scope, List<ListedSubvolume> shared) {
        Set<UUID> newest = new HashSet<>();
        for (List<ListedSubvolume> series :
                shared.stream().collect(Collectors.groupingBy(scope::seriesOf)).values()) {
            newest.add(series.getLast().streamUuid());
            series.stream()
                    .filter(one -> scope.dated(one).isPresent())
                    .max(Comparator.comparing(one -> scope.dated(one).orElseThrow()))
                    .ifPresent(one -> newest.add(one.streamUuid()));
        }
        return newest;
    }

    public TargetRecord needing(Collection<UUID> more) {
        Set<UUID> all = new HashSet<>(needed);
        all.addAll(more);
        return new TargetRecord(directory, seen, shared, all, newest, partialTransfers, freeBytes, away);
    }

    public TargetRecord goneAway() {
        return new TargetRecord(directory, seen, shared, needed, newest, partialTransfers, freeBytes, true);
    }
}
