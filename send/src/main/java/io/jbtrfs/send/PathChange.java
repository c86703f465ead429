package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.FileType;
import org.jspecify.annotations.Nullable;

/**
 * One difference between two snapshots.
 *
 * @param path in the newer snapshot, except for what was removed
 * @param from for a rename, the path in the older snapshot
 * @param bytes how much of a file was added, removed or changed
 */
public record PathChange(
        Kind kind, FileType type, BytePath path, @Nullable BytePath from, long bytes) {
    public enum Kind {
        REMOVED,
        RENAMED,
        ADDED,
        CHANGED
    }
}
