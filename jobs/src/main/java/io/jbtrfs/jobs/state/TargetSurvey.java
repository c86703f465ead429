package io.jbtrfs.jobs.state;

import static io.jbtrfs.endpoint.ListedSubvolume.streamUuids;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.replication.retention.Retention;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Turns the listings of one target into records, during one run or status. Ownership is inherited only from the first
 * listing: whatever appears later, and is not the source's, comes from elsewhere.
 */
public final class TargetSurvey {
    private final JobScope scope;
    private final SourceView source;
    private final Instant now;
    private final Set<UUID> offered;
    private final Set<UUID> own;
    private final Set<UUID> knownOthers = new HashSet<>();
    private final Set<UUID> unreadable = new HashSet<>();
    private final Set<UUID> damaged = new HashSet<>();

    public TargetSurvey(
            JobScope scope, SourceView source, State state, State.JobTarget link, Listing first, Instant now) {
        this.scope = scope;
        this.source = source;
        this.now = now;
        this.offered = streamUuids(source.replicated().stream());
        Set<UUID> recorded = new HashSet<>();
        Set<UUID> elsewhere = new HashSet<>();
        // Proof may be lacking on one target and not on the next. But a disk may be a copy of one that it has replaced.
        List<TargetRecord> ofOtherTargets = scope.job().targets().stream()
                .map(target -> State.JobTarget.of(scope.job(), target))
                .filter(other -> !other.equals(link))
                .flatMap(other -> state.records(other).stream())
                .toList();
        for (TargetRecord record : state.recordsOf(link.job())) {
            boolean here = record.directory().equals(first.directoryId());
            record.own().forEach((here ? recorded : elsewhere)::add);
            if (record.ownership() != null && (here || !ofOtherTargets.contains(record))) {
                knownOthers.addAll(record.ownership().others());
            }
        }
        Optional<TargetRecord> earlier = state.records(link).stream()
                .filter(record -> record.directory().equals(first.directoryId()))
                .findFirst();
        earlier.ifPresent(record -> {
            unreadable.addAll(record.defects().unreadable());
            damaged.addAll(record.defects().damaged());
        });
        unreadable.retainAll(offered);
        boolean upgrading = earlier.filter(record -> record.ownership() == null).isPresent();
        this.own = new OwnershipRules(
                        scope, offered, source, new Ownership(recorded, knownOthers), elsewhere, upgrading)
                .ownAmong(first.subvolumes());
        own.addAll(offered);
    }

    public boolean owns(ListedSubvolume replica) {
        return own.contains(replica.streamUuid());
    }

    /** The snapshots on the target that are named like the job's, can be read, and are not known to be its own. */
    public List<ListedSubvolume> othersIn(Listing target) {
        return target.snapshots().stream()
                .filter(scope.replicasOf(source.replicated()))
                .filter(one -> !owns(one) && !one.stored().unchecked())
                .toList();
    }

    /** Whether an earlier run has seen that it is not the job's own. */
    public boolean wasSeenBefore(ListedSubvolume other) {
        return knownOthers.contains(other.streamUuid());
    }

    public void couldNotRead(ListedSubvolume snapshot) {
        unreadable.add(snapshot.streamUuid());
    }

    public void checked(ListedSubvolume replica, boolean sound) {
        if (sound) {
            damaged.remove(replica.streamUuid());
        } else {
            damaged.add(replica.streamUuid());
        }
    }

    public TargetRecord recordOf(Listing target) {
        List<ListedSubvolume> replicas =
                target.subvolumes().stream().filter(this::owns).toList();
        Set<UUID> held = streamUuids(replicas.stream().filter(ListedSubvolume::isIntact));
        List<Identity> begun = target.partialTransfers().stream()
                .map(PartialTransfer::identity)
                .filter(partial -> offered.contains(partial.uuid()))
                .toList();
        unreadable.removeAll(held);
        damaged.retainAll(streamUuids(replicas.stream()));
        Predicate<ListedSubvolume> sound = one -> one.isIntact() && !damaged.contains(one.streamUuid());
        Map<Bytes, DatedSnapshot> newest = newestOf(replicas.stream().filter(sound));
        Set<UUID> restorable = streamUuids(replicas.stream().filter(sound));
        boolean newestIsDamaged = !restorable.containsAll(lastMadeOf(replicas));
        Placement placement = target.placement();
        return new TargetRecord(
                target.directoryId(),
                now,
                newestShared(held),
                begun.stream()
                        .flatMap(partial -> Stream.of(partial.uuid(), partial.parentUuid()))
                        .filter(Objects::nonNull)
                        .collect(Collectors.toSet()),
                newest,
                begun.size(),
                target.freeBytes(),
                false,
                // Until it has a replica of its own to compare them with, the job may yet turn out to be their heir.
                new Ownership(streamUuids(replicas.stream()), replicas.isEmpty() ? Set.of() : othersToRemember(target)),
                new TargetRecord.Defects(unreadable, damaged, newestIsDamaged),
                placement.equals(Placement.UNKNOWN)
                        ? null
                        : new TargetRecord.Site(placement.depth(), placement.isOnFilesystemOf(source.placement())));
    }

    private Set<UUID> othersToRemember(Listing target) {
        return streamUuids(Stream.concat(
                othersIn(target).stream(),
                target.subvolumes().stream().filter(one -> !owns(one) && wasSeenBefore(one))));
    }

    /** A replica counts under its source's name, which may differ from its own. */
    private Map<Bytes, DatedSnapshot> newestOf(Stream<ListedSubvolume> replicas) {
        Map<UUID, ListedSubvolume> originals = new HashMap<>();
        source.replicated().forEach(one -> originals.put(one.streamUuid(), one));
        Map<Bytes, DatedSnapshot> newest = new HashMap<>();
        replicas.forEach(replica -> {
            ListedSubvolume original = originals.getOrDefault(replica.streamUuid(), replica);
            DatedSnapshot dated =
                    new DatedSnapshot(replica.name(), scope.withTime(original).time());
            newest.compute(
                    scope.seriesOf(original),
                    (_, best) -> DatedSnapshot.newest(Stream.concat(Stream.ofNullable(best), Stream.of(dated)), now)
                            .orElse(null));
        });
        return newest;
    }

    /** Of each series. The source's order counts, since a date may be from a wrong clock; what it has dropped is older. */
    private Set<UUID> lastMadeOf(List<ListedSubvolume> replicas) {
        Map<Bytes, UUID> last = new HashMap<>();
        replicas.stream()
                .filter(one -> !offered.contains(one.streamUuid()))
                .sorted(Comparator.comparing(ListedSubvolume::subvolume, Retention.ARRIVAL))
                .forEach(one -> last.put(scope.seriesOf(one), one.streamUuid()));
        Set<UUID> copied = streamUuids(replicas.stream());
        source.replicated().stream()
                .filter(one -> copied.contains(one.streamUuid()))
                .forEach(one -> last.put(scope.seriesOf(one), one.streamUuid()));
        return Set.copyOf(last.values());
    }

    /** Of each series, the last one made and the one with the latest date. They differ only after the clock went back. */
    private Set<UUID> newestShared(Set<UUID> held) {
        List<ListedSubvolume> shared = source.replicated().stream()
                .filter(one -> one.isIntact() && held.contains(one.streamUuid()))
                .toList();
        Set<UUID> newest = new HashSet<>();
        for (List<ListedSubvolume> series : scope.bySeries(shared).values()) {
            newest.add(series.getLast().streamUuid());
            series.stream()
                    .filter(one -> scope.dated(one).isPresent())
                    .max(Comparator.comparing(one -> scope.dated(one).orElseThrow()))
                    .ifPresent(one -> newest.add(one.streamUuid()));
        }
        return newest;
    }
}
