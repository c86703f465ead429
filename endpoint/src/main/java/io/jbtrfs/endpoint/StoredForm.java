package io.jbtrfs.endpoint;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How an endpoint stores a snapshot, and what that means for restoring it, building on it and deleting it.
 *
 * @param parentUuid the snapshot without which it cannot be restored
 * @param storedBytes the size of its own files, or 0 if it has none
 * @param damage what a listing shows to be wrong with those files
 * @param fault why it cannot be restored from this endpoint alone: that damage, or a break further up its chain
 * @param whyNoParent why a new snapshot may not build on it, though it can be restored
 * @param whyKept why it cannot be deleted, even if no other snapshot needs it
 */
public record StoredForm(
        @Nullable UUID parentUuid,
        long storedBytes,
        boolean encrypted,
        @Nullable String damage,
        @Nullable String fault,
        @Nullable String whyNoParent,
        @Nullable String whyKept) {
    /** A btrfs subvolume, which is whole by itself. */
    public static final StoredForm SUBVOLUME = needing(null);

    /** A sound entry of which nothing is known but its parent. */
    public static StoredForm needing(@Nullable UUID parentUuid) {
        return new StoredForm(parentUuid, 0, false, null, null, null, null);
    }
}
