package io.jbtrfs.maintenance.device;

import io.jbtrfs.kernel.admin.DeviceIoctls;
import io.jbtrfs.model.HostPath;
import java.io.IOException;

/** Changes which devices the kernel knows to hold a btrfs. It mounts a filesystem only when it knows all of them. */
public final class DeviceRegistry {
    private DeviceRegistry() {}

    public static void register(HostPath device) throws IOException {
        DeviceIoctls.register(device);
    }

    public static void forget(HostPath device) throws IOException {
        DeviceIoctls.forget(device);
    }

    public static void forgetAllUnmounted() throws IOException {
        DeviceIoctls.forgetAllUnmounted();
    }

    /** Registers a device, and tells whether its filesystem could now be mounted. */
    public static boolean isReady(HostPath device) throws IOException {
        return DeviceIoctls.isReady(device);
    }
}
