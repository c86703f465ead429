package io.jbtrfs.kernel.admin;

import io.jbtrfs.model.HostPath;
import org.jspecify.annotations.Nullable;

/**
 * A device that is a member of a filesystem.
 *
 * @param path null if it is missing
 * @param size how much of it belongs to the filesystem
 * @param allocated how much of that chunks occupy
 */
public record DeviceInfo(long id, @Nullable HostPath path, long size, long allocated) {
    /** Its path, or what stands in for one. */
    public String label() {
        return path == null ? "devid:" + id : path.toString();
    }
}
