package io.jbtrfs.replication;

import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.Listing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/** One snapshot, as each side holds it. */
public record Pair(Listed source, Listed target) {
    /** The snapshots that both sides hold intact, matched by UUID, in the source's order: oldest first. */
    public static List<Pair> shared(Listing source, Listing target) {
        return shared(source.subvolumes(), target.subvolumes());
    }

    /** The newest of them that a filter on the source's side accepts. */
    public static Optional<Pair> newest(Listing source, Listing target, Predicate<Listed> among) {
        return shared(source, target).reversed().stream()
                .filter(pair -> among.test(pair.source()))
                .findFirst();
    }

    static List<Pair> shared(List<Listed> source, List<Listed> target) {
        Map<UUID, Listed> copies = new HashMap<>();
        target.stream()
                .filter(Listed::isIntact)
                .forEach(copy -> copies.putIfAbsent(copy.subvolume().streamUuid(), copy));
        List<Pair> pairs = new ArrayList<>();
        for (Listed snapshot : source) {
            Listed copy = copies.get(snapshot.subvolume().streamUuid());
            if (snapshot.isIntact() && copy != null) {
                pairs.add(new Pair(snapshot, copy));
            }
        }
        return pairs;
    }
}
