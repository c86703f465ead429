package io.jbtrfs.replication.retention;

import io.jbtrfs.model.Subvolume;
import org.jspecify.annotations.Nullable;

/**
 * What pruning does with one subvolume.
 *
 * @param reason why it stays, or null if it goes
 */
public record Verdict(Subvolume snapshot, @Nullable String reason) {
    public boolean stays() {
        return reason != null;
    }

    /** Keeps what would go, if there is a reason to. */
    public Verdict orKept(@Nullable String otherReason) {
        return stays() ? this : new Verdict(snapshot, otherReason);
    }
}
