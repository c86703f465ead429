package io.jbtrfs.maintenance.device;

import io.jbtrfs.image.Image;
import io.jbtrfs.linux.Sysfs;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the block devices that hold a btrfs. */
public final class DeviceSearch {
    private DeviceSearch() {}

    /** One path for each. A device that another is built on, such as a member of an md array, only seems to hold one. */
    public static List<HostPath> all() throws IOException {
        Map<DeviceNumber, HostPath> devices = new LinkedHashMap<>();
        for (String directory : List.of("/dev/mapper", "/dev")) {
            for (Path entry : Sysfs.entriesOf(Path.of(directory))) {
                HostPath path = HostPath.of(entry.toString());
                if (!Files.isSymbolicLink(entry) || directory.endsWith("mapper")) {
                    BlockDevices.numberOf(path).ifPresent(number -> devices.putIfAbsent(number, path));
                }
            }
        }
        List<HostPath> found = new ArrayList<>();
        for (Map.Entry<DeviceNumber, HostPath> device : devices.entrySet()) {
            if (Sysfs.entriesOf(Sysfs.directoryOf(device.getKey()).resolve("holders"))
                            .isEmpty()
                    && holdsBtrfs(device.getValue())) {
                found.add(device.getValue());
            }
        }
        return found;
    }

    private static boolean holdsBtrfs(HostPath device) {
        try {
            return Image.looksLikeBtrfs(device);
        } catch (IOException _) {
            // An empty drive, or a node without a device.
            return false;
        }
    }
}
