package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One snapshot, as each side holds it. */
public record Pair(ListedSubvolume source, ListedSubvolume target) {
    /** The snapshots that both sides hold intact, matched by UUID, in the source's order: oldest first. */
    public static List<Pair> shared(Listing source, Listing target) {
        return shared(source.subvolumes(), target.subvolumes());
    }

    /** The newest of them that a filter on the source's side accepts. */
    public static Optional<Pair> newest(Listing source, Listing target, Predicate<ListedSubvolume> among) {
        return shared(source, target).reversed().stream()
                .filter(pair -> among.test(pair.source()))
                .findFirst();
    }

    static List<Pair> shared(List<ListedSubvolume> source, List<ListedSubvolume> target) {
        Map<UUID, ListedSubvolume> copies = new HashMap<>();
        target.stream().filter(ListedSubvolume::isIntact).forEach(copy -> copies.putIfAbsent(copy.streamUuid(), copy));
        List<Pair> pairs = new ArrayList<>();
        for (ListedSubvolume snapshot : source) {
            ListedSubvolume copy = copies.get(snapshot.streamUuid());
            copy = copy == null ? underOtherUuid(snapshot, copies, target) : copy;
            if (snapshot.isIntact() && copy != null) {
                pairs.add(new Pair(snapshot, copy));
            }
        }
        return pairs;
    }

    /** A snapshot with an inherited receipt may have been sent under either of its two UUIDs. */
    private static @Nullable ListedSubvolume underOtherUuid(
            ListedSubvolume snapshot, Map<UUID, ListedSubvolume> copies, List<ListedSubvolume> target) {
        if (snapshot.alias() == null) {
            return copies.get(snapshot.subvolume().uuid());
        }
        return target.stream()
                .filter(copy -> copy.isIntact()
                        && copy.streamUuid().equals(snapshot.alias())
                        && copy.name().equals(snapshot.name()))
                .findFirst()
                .orElse(null);
    }

    /** Whether the target knows its copy by the UUID that a stream would name, so that it can be a parent. */
    boolean sharesUuid() {
        return source.streamUuid().equals(target.streamUuid());
    }
}
