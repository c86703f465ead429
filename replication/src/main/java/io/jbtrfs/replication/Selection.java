package io.jbtrfs.replication;

import io.jbtrfs.model.Name;
import io.jbtrfs.transport.Listed;
import java.util.function.Function;
import java.util.function.Predicate;

/** Which of the source's snapshots to copy, and what to call each on the target. Any snapshot may still be a parent. */
public record Selection(Predicate<Listed> wanted, Function<Listed, Name> targetName) {
    public static final Selection ALL = new Selection(_ -> true, Listed::name);
}
