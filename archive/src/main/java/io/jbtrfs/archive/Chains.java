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

    /** The link at which a chain breaks, and what is wrong there. */
    record Break(ArchivedSnapshot link, String cause, boolean proven) {}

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
            if (snapshot.trouble() == null && whole.add(snapshot.name())) {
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

    /** The nearest link with proven damage, and failing that what else keeps the snapshot from being restored. */
    Optional<Break> breakOf(ArchivedSnapshot snapshot) {
        if (isWhole(snapshot)) {
            return Optional.empty();
        }
        List<ArchivedSnapshot> links = ancestry(snapshot);
        List<Break> breaks = new ArrayList<>();
        for (ArchivedSnapshot link : links.reversed()) {
            Trouble trouble = link.trouble();
            if (trouble != null) {
                breaks.add(new Break(link, trouble.cause(), trouble.isDamage()));
            }
        }
        if (links.getFirst().parentUuid() != null) {
            breaks.add(breakAbove(links.getFirst()));
        }
        return breaks.stream()
                .filter(Break::proven)
                .findFirst()
                .or(() -> breaks.stream().findFirst());
    }

    /** For the first link of a chain that does not begin with a full stream. */
    private Break breakAbove(ArchivedSnapshot link) {
        if (find(link.parentUuid()).isPresent()) {
            return new Break(link, "'" + link.name() + "' is its own ancestor", true);
        }
        for (ArchivedSnapshot other : snapshots.reversed()) {
            Trouble trouble = other.trouble();
            if (other.description() instanceof ArchivedSnapshot.Unknown && trouble != null && !trouble.isDamage()) {
                return new Break(
                        link,
                        "the parent of '" + link.name() + "' may be '" + other.name() + "': " + trouble.cause(),
                        false);
            }
        }
        return new Break(
                link,
                "the parent of '" + link.name() + "', " + link.parentUuid() + ", is missing from the archive",
                true);
    }

    /** What the nearest manifest in its chain says, or else the UUID with which the chain begins. Empty if it is unknown. */
    Optional<UUID> originOf(ArchivedSnapshot snapshot) {
        if (snapshot.description() instanceof ArchivedSnapshot.Unknown) {
            return Optional.empty();
        }
        Set<Name> passed = new HashSet<>();
        for (ArchivedSnapshot link = snapshot; ; ) {
            Manifest manifest = link.manifest();
            if (manifest != null && manifest.origin() != null) {
                return Optional.of(manifest.origin());
            }
            ArchivedSnapshot parent = find(link.parentUuid()).orElse(null);
            if (!passed.add(link.name()) || parent == null) {
                return Optional.of(Objects.requireNonNullElse(link.parentUuid(), link.uuid()));
            }
            link = parent;
        }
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
