package io.jbtrfs.send;

import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Picks a parent among the clone sources, by the rule of {@code btrfs send -c}. */
public final class ParentChoice {
    private ParentChoice() {}

    /** The snapshot's origin if that is a source, else the first of its siblings whose ctransid is nearest to the origin's. */
    public static Optional<Snapshot> among(List<Snapshot> cloneSources, Snapshot snapshot) throws IOException {
        Subvolume origin = cloneSources.isEmpty() ? null : snapshot.origin().orElse(null);
        if (origin == null) {
            return Optional.empty();
        }
        Snapshot best = null;
        long leastDistance = Long.MAX_VALUE;
        for (Snapshot source : cloneSources) {
            Subvolume candidate = source.subvolume();
            if (candidate.uuid().equals(origin.uuid())) {
                return Optional.of(source);
            }
            long distance = Math.abs(candidate.ctransid() - origin.ctransid());
            if (origin.uuid().equals(candidate.parentUuid()) && distance < leastDistance) {
                best = source;
                leastDistance = distance;
            }
        }
        return Optional.ofNullable(best);
    }
}
