package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.model.BytePath;
import org.jspecify.annotations.Nullable;

/**
 * Data or metadata that has no good copy left.
 *
 * @param subvolume the snapshot or subvolume that holds it, from the top level; null if it belongs to none
 * @param file its path in there; null if it is no file, or has lost its name
 * @param detail what is lost
 */
public record Damage(@Nullable BytePath subvolume, @Nullable BytePath file, String detail) {
    /** For people. */
    public String describe() {
        String place =
                subvolume == null ? "" : subvolume.isTop() ? "the top-level subvolume" : "snapshot '" + subvolume + "'";
        return (file == null ? "" : "'" + file + "' in ") + place + (place.isEmpty() ? "" : ": ") + detail;
    }
}
