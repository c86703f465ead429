package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Matches the snapshots of one location with their copies in another, for verifying.
 *
 * @param unreplicated the source's snapshots that have no copy; no fault, since a target may keep fewer
 * @param faults what stands in the way of a proof, as sentences
 */
public record Counterparts(List<Pair> pairs, List<ListedSubvolume> unreplicated, List<String> faults) {
    /** Two single snapshots are a pair, whatever they are. Otherwise it goes by UUID, and failing that by name. */
    public static Counterparts of(Endpoint sourceSide, Endpoint targetSide) throws IOException {
        Listing source = sourceSide.list().requirePresent(sourceSide.location());
        Listing target = targetSide.list().requirePresent(targetSide.location());
        boolean two = source.kind() == Listing.Kind.SNAPSHOT && target.kind() == Listing.Kind.SNAPSHOT;
        Map<UUID, List<ListedSubvolume>> byUuid =
                target.subvolumes().stream().collect(Collectors.groupingBy(copy -> copy.streamUuid()));
        Map<Name, List<ListedSubvolume>> byName =
                target.subvolumes().stream().collect(Collectors.groupingBy(ListedSubvolume::name));
        Counterparts found = new Counterparts(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (ListedSubvolume snapshot : source.snapshots()) {
            List<ListedSubvolume> copies = two
                    ? target.subvolumes()
                    : byUuid.getOrDefault(snapshot.streamUuid(), byName.getOrDefault(snapshot.name(), List.of()));
            if (copies.isEmpty() && target.kind() == Listing.Kind.DIRECTORY) {
                found.unreplicated.add(snapshot);
            }
            for (ListedSubvolume copy : copies) {
                if (copy.subvolume().readOnly()) {
                    found.pairs.add(new Pair(snapshot, copy));
                } else {
                    found.faults.add("'" + targetSide.location().resolve(copy.path())
                            + "' is writable, so it is no replica of '" + snapshot.path() + "'");
                }
            }
        }
        if (found.pairs.isEmpty() && found.faults.isEmpty()) {
            found.faults.add("'" + targetSide.location() + "' holds no replica of a snapshot in '"
                    + sourceSide.location() + "', so nothing was verified");
        }
        return found;
    }
}
