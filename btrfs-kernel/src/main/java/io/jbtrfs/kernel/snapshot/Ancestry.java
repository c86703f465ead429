package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.RootTrees;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds the transactions in which two related subvolumes branched off their common ancestor. */
final class Ancestry {
    private static final int MOST_STEPS = 4096;

    /** The transactions in which each line left the common ancestor. The ancestor itself never does. */
    record Fork(long one, long other) {
        long earlier() {
            return Math.min(one, other);
        }
    }

    /** For each ancestor, the transaction in which the line branched off it. */
    private final Map<UUID, Long> branchedAt = new HashMap<>();

    private @Nullable UUID frontier;

    private Ancestry(Subvolume start) {
        branchedAt.put(start.uuid(), Long.MAX_VALUE);
        reach(start);
    }

    /** Empty if they are unrelated, or a deleted subvolume hides how they are related. */
    static Optional<Fork> fork(RootTrees roots, Subvolume one, Subvolume other) throws IOException {
        Ancestry left = new Ancestry(one);
        Ancestry right = new Ancestry(other);
        for (int step = 0; step < MOST_STEPS; step++) {
            for (UUID ancestor : Arrays.asList(one.uuid(), other.uuid(), left.frontier, right.frontier)) {
                Long here = left.branchedAt.get(ancestor);
                Long there = right.branchedAt.get(ancestor);
                if (here != null && there != null) {
                    return Optional.of(new Fork(here, there));
                }
            }
            if (left.frontier == null && right.frontier == null) {
                break;
            }
            left.climb(roots);
            right.climb(roots);
        }
        return Optional.empty();
    }

    private void climb(RootTrees roots) throws IOException {
        reach(frontier == null ? null : roots.owning(frontier).orElse(null));
    }

    private void reach(@Nullable Subvolume ancestor) {
        frontier = ancestor == null ? null : ancestor.parentUuid();
        if (ancestor != null && frontier != null) {
            branchedAt.putIfAbsent(frontier, ancestor.otransid());
        }
    }
}
