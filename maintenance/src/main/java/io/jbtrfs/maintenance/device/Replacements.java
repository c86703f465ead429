package io.jbtrfs.maintenance.device;

import io.jbtrfs.kernel.admin.ReplaceIoctls;
import io.jbtrfs.kernel.admin.ReplaceStatus;
import io.jbtrfs.maintenance.MountedDisk;
import java.io.IOException;

/** Watches or cancels the replacement of a device, whoever started it. {@link DeviceChanges} starts one. */
public final class Replacements {
    private Replacements() {}

    public static ReplaceStatus status(MountedDisk disk) throws IOException {
        return ReplaceIoctls.status(disk.filesystem());
    }

    /** False if none was running. */
    public static boolean cancel(MountedDisk disk) throws IOException {
        return ReplaceIoctls.cancel(disk.filesystem());
    }
}
