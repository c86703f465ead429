package io.jbtrfs.archive;

import io.jbtrfs.model.Name;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Works out which of an archive's snapshots depend on which, and what follows for restoring them. */
final class Chains {
    private final List<ArchivedSnapshot> snapshots;
    private final Map<Name, ArchivedSnapshot> byName = new HashMap<>();
    private final Map<UUID, ArchivedSnapshot> byUuid = new HashMap<>();
    private final Map<UUID, List<ArchivedSnapshot>> children = new HashMap<>();
    private final Set<Name> whole = new HashSet<>();
    private final Set<Name> underOneKey = new HashSet<>();

    Chains(Collection<ArchivedSnapshot> all) {
        snapshots = all.stream()
                .sorted(Comparator.comparing(ArchivedSnapshot::created)
                        .thenComparing(ArchivedSnapshot::archived)
                        .thenComparing(ArchivedSnapshot::name))
                .toList();
        Queue<ArchivedSnapshot> reached = new ArrayDeque<>();
        for (ArchivedSnapshot snapshot : snapshots) {
            byName.put(snapshot.name(), snapshot);
            byUuid.putIfAbsent(snapshot.uuid(), snapshot);
            UUID parent = snapshot.parentUuid();
            if (parent == null) {
                reached.add(snapshot);
                underOneKey.add(snapshot.name());
            } else {
                children.computeIfAbsent(parent, _ -> new ArrayList<>()).add(snapshot);
            }
        }
        for (ArchivedSnapshot snapshot; (snapshot = reached.poll()) != null; ) {
            if (snapshot.damage() == null && whole.add(snapshot.name())) {
                byUuid.put(snapshot.uuid(), snapshot);
                for (ArchivedSnapshot child : childrenOf(snapshot.uuid())) {
                    reached.add(child);
                    if (isUnder(snapshot, child.recipients())) {
                        underOneKey.add(child.name());
                    }
                }
            }
        }
    }

    /** Oldest first. */
    List<ArchivedSnapshot> snapshots() {
        return snapshots;
    }

    Optional<ArchivedSnapshot> named(Name name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** Of several copies, one that can be restored. */
    Optional<ArchivedSnapshot> find(@Nullable UUID uuid) {
        return Optional.ofNullable(uuid == null ? null : byUuid.get(uuid));
    }

    List<ArchivedSnapshot> childrenOf(UUID uuid) {
        return children.getOrDefault(uuid, List.of());
    }

    boolean isWhole(ArchivedSnapshot snapshot) {
        return whole.contains(snapshot.name());
    }

    /** Whether it and all that it needs are encrypted to just these recipients, or with null to none. */
    boolean isUnder(ArchivedSnapshot snapshot, @Nullable String recipients) {
        return underOneKey.contains(snapshot.name()) && Objects.equals(snapshot.recipients(), recipients);
    }

    /** The link at which a snapshot's chain breaks: itself, or the nearest of those that it needs. */
    Optional<ArchivedSnapshot> breakOf(ArchivedSnapshot snapshot) {
        if (isWhole(snapshot)) {
            return Optional.empty();
        }
        Set<Name> seen = new HashSet<>();
        ArchivedSnapshot link = snapshot;
        while (link.damage() == null
                && seen.add(link.name())
                && find(link.parentUuid()).isPresent()) {
            link = find(link.parentUuid()).orElseThrow();
        }
        return Optional.of(link);
    }

    /** What is wrong at a link where a chain breaks. */
    String faultAt(ArchivedSnapshot link) {
        String damage = link.damage();
        if (damage != null) {
            return damage;
        }
        return find(link.parentUuid()).isPresent()
                ? "'" + link.name() + "' is its own ancestor"
                : "the parent of '" + link.name() + "', " + link.parentUuid() + ", is missing from the archive";
    }

    /** The snapshot, and all that it needs and the archive has. */
    List<ArchivedSnapshot> ancestry(ArchivedSnapshot snapshot) {
        Set<ArchivedSnapshot> links = new LinkedHashSet<>();
        ArchivedSnapshot link = snapshot;
        while (link != null && links.add(link)) {
            link = find(link.parentUuid()).orElse(null);
        }
        return List.copyOf(links).reversed();
    }
}
