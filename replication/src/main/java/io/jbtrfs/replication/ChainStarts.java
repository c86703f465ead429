package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.replication.retention.DatedName;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Fits a plan to a target whose entries need their parents: it drops clone sources, and starts new chains. */
final class ChainStarts {
    private final Listing source;
    private final @Nullable Duration fullEvery;
    private final Set<UUID> broken = new HashSet<>();
    private final Map<UUID, ListedSubvolume> archived = new HashMap<>();
    private final Map<UUID, Instant> plannedStarts = new HashMap<>();

    ChainStarts(Listing source, Listing archive, @Nullable Duration fullEvery) {
        this.source = source;
        archive.subvolumes().stream().filter(one -> !one.isIntact()).forEach(one -> broken.add(one.streamUuid()));
        this.fullEvery = fullEvery;
        archive.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .forEach(one -> archived.putIfAbsent(one.streamUuid(), one));
    }

    Plan fit(Plan plan) {
        List<PlannedTransfer> steps = new ArrayList<>();
        for (PlannedTransfer step : plan.steps()) {
            Instant taken = timeOf(step.name(), step.snapshot());
            ListedSubvolume parent = step.parent();
            UUID brokenPredecessor = parent == null ? brokenSibling(step.snapshot()) : null;
            String fullReason = parent != null
                    ? whyNotOn(parent.streamUuid(), taken)
                    : brokenPredecessor != null ? "the chain before it is broken" : step.fullReason();
            ListedSubvolume kept = fullReason == null ? parent : null;
            plannedStarts.put(step.snapshot().streamUuid(), kept == null ? taken : startOfChain(kept.streamUuid()));
            UUID follows = kept != null ? null : parent != null ? parent.streamUuid() : brokenPredecessor;
            steps.add(new PlannedTransfer(
                    step.snapshot(), step.name(), kept, List.of(), null, fullReason, null, null, follows));
        }
        return plan.withSteps(steps);
    }

    /** Another snapshot of the same subvolume, whose copy in the archive cannot be built on. */
    private @Nullable UUID brokenSibling(ListedSubvolume snapshot) {
        UUID subvolume = snapshot.subvolume().parentUuid();
        return source.subvolumes().stream()
                .filter(one ->
                        subvolume != null && subvolume.equals(one.subvolume().parentUuid()))
                .map(ListedSubvolume::streamUuid)
                .filter(broken::contains)
                .findFirst()
                .orElse(null);
    }

    /** Why a snapshot of that time is to start a chain, and not to build on this parent. */
    private @Nullable String whyNotOn(UUID parent, Instant taken) {
        ListedSubvolume stored = archived.get(parent);
        String closed = stored == null ? null : stored.stored().whyNoParent();
        if (closed != null || fullEvery == null) {
            return closed;
        }
        // In either direction: a chain begun while the clock was years ahead must not go on for years.
        Duration span = Duration.between(startOfChain(parent), taken).abs();
        return span.compareTo(fullEvery) < 0 ? null : "it is time for a new chain";
    }

    private Instant startOfChain(UUID member) {
        Instant planned = plannedStarts.get(member);
        if (planned != null) {
            return planned;
        }
        ListedSubvolume first = Objects.requireNonNull(archived.get(member));
        for (UUID above; (above = first.stored().parentUuid()) != null; ) {
            first = Objects.requireNonNull(archived.get(above));
        }
        return timeOf(first.name(), first);
    }

    /** The stamp in a name goes first, as in pruning: a replica's own time is only that of its arrival. */
    private static Instant timeOf(Name name, ListedSubvolume snapshot) {
        return DatedName.parse(name, ZoneId.systemDefault())
                .map(DatedName::time)
                .orElseGet(() -> createdAt(snapshot));
    }

    static Instant createdAt(ListedSubvolume snapshot) {
        Timestamp time = snapshot.subvolume().otime();
        // A btrfs can hold times that an Instant cannot. The margin is for nanoseconds out of range.
        long limit = Instant.MAX.getEpochSecond() / 2;
        return Instant.ofEpochSecond(Math.clamp(time.seconds(), -limit, limit), time.nanos());
    }
}
