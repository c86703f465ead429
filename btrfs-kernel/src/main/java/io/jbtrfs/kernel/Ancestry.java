package io.jbtrfs.kernel;

import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds the transaction in which two related subvolumes went their own ways. */
final class Ancestry {
    private static final int MOST_STEPS = 4096;

    /** For each ancestor, the transaction in which the line branched off it. */
    private final Map<UUID, Long> branchedAt = new HashMap<>();

    private @Nullable Subvolume oldest;

    private Ancestry(Subvolume start) {
        branchedAt.put(start.uuid(), Long.MAX_VALUE);
        reach(start);
    }

    /** Empty if they are unrelated, or a deleted subvolume hides how they are related. */
    static OptionalLong divergence(RootTrees roots, Subvolume one, Subvolume other) throws IOException {
        Ancestry left = new Ancestry(one);
        Ancestry right = new Ancestry(other);
        for (int step = 0; step < MOST_STEPS; step++) {
            OptionalLong meeting = step == 0 ? left.meet(right, one.uuid()) : OptionalLong.empty();
            meeting = meeting.isPresent() ? meeting : left.meet(right, left.frontier());
            meeting = meeting.isPresent() ? meeting : left.meet(right, right.frontier());
            if (meeting.isPresent() || (left.oldest == null && right.oldest == null)) {
                return meeting;
            }
            left.climb(roots);
            right.climb(roots);
        }
        return OptionalLong.empty();
    }

    private OptionalLong meet(Ancestry other, @Nullable UUID ancestor) {
        Long here = branchedAt.get(ancestor);
        Long there = other.branchedAt.get(ancestor);
        return here == null || there == null ? OptionalLong.empty() : OptionalLong.of(Math.min(here, there));
    }

    private @Nullable UUID frontier() {
        return oldest == null ? null : oldest.parentUuid();
    }

    private void climb(RootTrees roots) throws IOException {
        UUID parent = frontier();
        reach(parent == null ? null : roots.owning(parent).orElse(null));
    }

    private void reach(@Nullable Subvolume ancestor) {
        oldest = ancestor;
        if (ancestor != null && ancestor.parentUuid() != null) {
            branchedAt.putIfAbsent(ancestor.parentUuid(), ancestor.otransid());
        }
    }
}
