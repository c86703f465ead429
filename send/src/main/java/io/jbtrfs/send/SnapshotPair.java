package io.jbtrfs.send;

import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A snapshot, the parent that it is measured against, and the inodes worth looking at. */
record SnapshotPair(@Nullable Snapshot before, Snapshot after, InodeRanges candidates) {
    static SnapshotPair of(@Nullable Snapshot before, Snapshot after) throws IOException {
        return new SnapshotPair(before, after, before == null ? InodeRanges.ALL : after.inodesThatMayDiffer(before));
    }

    static void requireSameFilesystem(Snapshot one, Snapshot other) throws IOException {
        if (!one.filesystem().equals(other.filesystem())) {
            throw new IOException("'" + one.subvolume().location() + "' is not on the same filesystem as '"
                    + other.subvolume().location() + "'; name a snapshot that is");
        }
    }
}
