package io.jbtrfs.send;

import io.jbtrfs.model.Inode;
import org.jspecify.annotations.Nullable;

/**
 * What one inode number holds in the parent and in the snapshot.
 *
 * @param survives whether the two are the same file, so that the replica's can be kept and brought up to date
 */
record InodePair(
        long number, @Nullable Inode before, @Nullable Inode after, boolean survives) {
    /** The earlier state of the file that is there now. */
    @Nullable
    Inode predecessor() {
        return survives ? before : null;
    }
}
