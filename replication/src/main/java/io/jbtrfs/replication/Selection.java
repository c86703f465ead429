package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.Name;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Says which of the source's snapshots to copy, and what to call each on the target. Any may still be a parent.
 *
 * @param givenUp the stream UUIDs of those that a later snapshot stands in for, so that what has arrived of them can go
 */
public record Selection(
        Predicate<ListedSubvolume> wanted, Function<ListedSubvolume, Name> targetName, Set<UUID> givenUp) {
    public static final Selection ALL = new Selection(_ -> true, ListedSubvolume::name);

    public Selection(Predicate<ListedSubvolume> wanted, Function<ListedSubvolume, Name> targetName) {
        this(wanted, targetName, Set.of());
    }
}
