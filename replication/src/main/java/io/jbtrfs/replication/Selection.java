package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.Name;
import java.util.function.Function;
import java.util.function.Predicate;

/** Says which of the source's snapshots to copy, and what to call each on the target. Any may still be a parent. */
public record Selection(Predicate<ListedSubvolume> wanted, Function<ListedSubvolume, Name> targetName) {
    public static final Selection ALL = new Selection(_ -> true, ListedSubvolume::name);
}
