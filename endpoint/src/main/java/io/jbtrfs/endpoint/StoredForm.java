package io.jbtrfs.endpoint;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How an endpoint stores a snapshot, and what that means for restoring it, building on it and deleting it.
 *
 * @param parentUuid the snapshot without which it cannot be restored
 * @param storedBytes the size of its own files, or 0 if it has none
 * @param damage what is proven to be wrong with those files
 * @param fault why it cannot be relied on to restore from this endpoint alone: that damage, a break further up its chain,
 *     or a link that cannot be read
 * @param whyNoParent why a new snapshot may not build on it, though it can be restored
 * @param whyKept why it cannot be deleted, even if no other snapshot needs it
 * @param whyNotSent why there is no use in asking for its stream; damage that may have been repaired is no such reason
 * @param unchecked whether the fault is only that something cannot be read just now, which proves no loss
 */
public record StoredForm(
        @Nullable UUID parentUuid,
        long storedBytes,
        boolean encrypted,
        @Nullable String damage,
        @Nullable String fault,
        @Nullable String whyNoParent,
        @Nullable String whyKept,
        @Nullable String whyNotSent,
        boolean unchecked) {
    /** For an entry whose damage, if it has any, is plain to see. */
    public StoredForm(
            @Nullable UUID parentUuid,
            long storedBytes,
            boolean encrypted,
            @Nullable String damage,
            @Nullable String fault,
            @Nullable String whyNoParent,
            @Nullable String whyKept) {
        this(parentUuid, storedBytes, encrypted, damage, fault, whyNoParent, whyKept, damage, false);
    }

    /** A btrfs subvolume, which is whole by itself. */
    public static final StoredForm SUBVOLUME = needing(null);

    /** A sound entry of which nothing is known but its parent. */
    public static StoredForm needing(@Nullable UUID parentUuid) {
        return new StoredForm(parentUuid, 0, false, null, null, null, null);
    }
}
