package io.jbtrfs.replication;

import io.jbtrfs.endpoint.facet.PathDigest;
import io.jbtrfs.model.BytePath;
import java.util.List;
import java.util.stream.Collectors;

/** A path at which two snapshots differ. The aspects are empty unless both have it. */
public record Difference(BytePath path, Kind kind, List<PathDigest.Aspect> aspects) {
    public enum Kind {
        MISSING,
        EXTRA,
        CHANGED
    }

    /** What is wrong, as seen from the target. */
    public String describe() {
        return switch (kind) {
            case MISSING -> "missing from the target";
            case EXTRA -> "only in the target";
            case CHANGED ->
                "differs in " + aspects.stream().map(Object::toString).collect(Collectors.joining(", "));
        };
    }
}
