package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Picks the parent and clone sources for each snapshot, among those that the target holds or is about to. */
final class ParentChooser {
    private static final int MAX_CLONE_SOURCES = 4;

    /** What only the endpoints can tell. It is asked as rarely as possible. */
    interface Oracle {
        /** Whether the original of the two was changed after the other was copied from it. */
        boolean differs(Pair pair) throws IOException;

        /** Whether that cannot be ruled out. */
        boolean mayDiffer(Pair pair) throws IOException;

        /** Whether an incremental stream against a seemingly unrelated snapshot is clearly smaller than a full one. */
        boolean helps(ListedSubvolume snapshot, ListedSubvolume parent) throws IOException;
    }

    private final Lineage lineage;
    private final Oracle oracle;
    private final List<ListedSubvolume> held = new ArrayList<>();
    private final Map<ListedSubvolume, Pair> unchecked = new HashMap<>();
    private final Set<ListedSubvolume> diverged = new HashSet<>();

    ParentChooser(List<ListedSubvolume> source, List<Pair> shared, Oracle oracle) {
        this.lineage = new Lineage(source);
        this.oracle = oracle;
        for (Pair pair : shared.stream().filter(Pair::sharesUuid).toList()) {
            held.add(pair.source());
            unchecked.put(pair.source(), pair);
        }
    }

    void willBeHeld(ListedSubvolume snapshot) {
        held.add(snapshot);
    }

    /** The source's copy of a snapshot that both sides hold. */
    @Nullable
    ListedSubvolume find(UUID streamUuid) throws IOException {
        return firstTrusted(
                held.stream().filter(one -> one.streamUuid().equals(streamUuid)).toList());
    }

    @Nullable
    ListedSubvolume parentOf(ListedSubvolume snapshot) throws IOException {
        ListedSubvolume best = firstTrusted(ranked(snapshot));
        if (best == null || lineage.kinship(snapshot, best) != Lineage.Kinship.NONE) {
            return best;
        }
        return oracle.helps(snapshot, best) ? best : null;
    }

    /** The nearest relative on the other side in time, and the nearest of each other family, which reflinks can reach. */
    List<ListedSubvolume> cloneSourcesOf(ListedSubvolume snapshot, @Nullable ListedSubvolume parent)
            throws IOException {
        record Group(UUID family, boolean newer) {}
        Function<ListedSubvolume, Group> groupOf = one -> new Group(
                lineage.family(one), lineage.family(one).equals(lineage.family(snapshot)) && isNewer(one, snapshot));
        Set<Group> covered = new HashSet<>();
        if (parent != null) {
            covered.add(groupOf.apply(parent));
        }
        List<ListedSubvolume> chosen = new ArrayList<>();
        for (ListedSubvolume candidate : ranked(snapshot)) {
            if (chosen.size() < MAX_CLONE_SOURCES && covered.add(groupOf.apply(candidate)) && isTrusted(candidate)) {
                chosen.add(candidate);
            }
        }
        return chosen;
    }

    String whyNoParent() {
        if (!diverged.isEmpty()) {
            return "'" + diverged.iterator().next().path() + "' may have been changed after it was copied";
        }
        return held.isEmpty()
                ? "the two sides have no snapshot in common"
                : "no snapshot that both sides hold is related to it";
    }

    /** Closest kin first; among those the newest that is older, and failing that the oldest that is newer. */
    private List<ListedSubvolume> ranked(ListedSubvolume snapshot) {
        record Ranked(ListedSubvolume listed, Lineage.Kinship kinship, boolean newer, long distance) {}
        long born = snapshot.subvolume().otransid();
        return held.reversed().stream()
                .map(one -> new Ranked(
                        one,
                        lineage.kinship(snapshot, one),
                        isNewer(one, snapshot),
                        Math.abs(one.subvolume().otransid() - born)))
                .sorted(Comparator.comparing(Ranked::kinship)
                        .thenComparing(Ranked::newer)
                        .thenComparingLong(Ranked::distance))
                .map(Ranked::listed)
                .toList();
    }

    private static boolean isNewer(ListedSubvolume one, ListedSubvolume other) {
        return one.subvolume().otransid() > other.subvolume().otransid();
    }

    private @Nullable ListedSubvolume firstTrusted(List<ListedSubvolume> candidates) throws IOException {
        for (ListedSubvolume candidate : candidates) {
            if (isTrusted(candidate)) {
                return candidate;
            }
        }
        return null;
    }

    private boolean isTrusted(ListedSubvolume candidate) throws IOException {
        Pair pair = unchecked.remove(candidate);
        if (pair != null && oracle.mayDiffer(pair)) {
            diverged.add(candidate);
        }
        return !diverged.contains(candidate);
    }
}
