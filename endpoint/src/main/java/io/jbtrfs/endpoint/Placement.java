package io.jbtrfs.endpoint;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Where a directory or an image file lies among the filesystems of its machine.
 *
 * @param filesystem tells the btrfs that holds it from any other, on any machine, until the next boot; null off btrfs
 * @param subvolume the UUID of the subvolume that holds it; null off btrfs
 * @param depth how many directories it lies below its mount point, which grows when its disk is unmounted
 * @param unmounted whether fstab names a mount point at or above it, and nothing is mounted there or on the way down
 */
public record Placement(@Nullable UUID filesystem, @Nullable UUID subvolume, int depth, boolean unmounted) {
    /** What an endpoint says that is in a bucket or on a raw device, or whose server is too old to tell. */
    public static final Placement UNKNOWN = new Placement(null, null, -1, false);

    public boolean isOnFilesystemOf(Placement other) {
        return filesystem != null && filesystem.equals(other.filesystem);
    }

    /**
     * Whether it lies in a subvolume that one of these snapshots was taken of. Machines that were set up from one disk image
     * have the same subvolume UUIDs, so the filesystem of the snapshots counts too.
     */
    public boolean isInsideSourceOf(List<ListedSubvolume> snapshots, Placement ofSnapshots) {
        return isOnFilesystemOf(ofSnapshots)
                && subvolume != null
                && snapshots.stream().map(one -> one.subvolume().parentUuid()).anyMatch(subvolume::equals);
    }
}
