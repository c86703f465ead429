package io.jbtrfs.transport.archive;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot's place in an archive.
 *
 * @param parentUuid what it is an incremental of
 * @param damage what a listing shows to be wrong with its own files
 * @param fault why it cannot be restored from the archive alone: that damage, or a break further up its chain
 * @param whyNoParent why a new snapshot may not build on it, though it can be restored
 * @param whyKept why it cannot be deleted, even if no other snapshot needs it
 */
public record ArchiveLink(
        @Nullable UUID parentUuid,
        long storedBytes,
        boolean encrypted,
        @Nullable String damage,
        @Nullable String fault,
        @Nullable String whyNoParent,
        @Nullable String whyKept) {}
