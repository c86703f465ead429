package io.jbtrfs.maintenance.device;

import io.jbtrfs.linux.LoopDevice;
import io.jbtrfs.linux.Sysfs;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.model.DeviceNumber;
import java.io.IOException;
import java.util.Optional;

/**
 * Finds another block device that shows the same bytes as a given one. A loop device does not claim what lies under it,
 * so an exclusive open cannot tell that those bytes are mounted.
 */
final class DeviceAliases {
    private DeviceAliases() {}

    /** The path of a device under it, of a loop device on it, or of one on the same part of its file. */
    static Optional<String> aliasOf(DeviceNumber device) throws IOException {
        Optional<LoopDevice> own = LoopDevice.at(Sysfs.directoryOf(device));
        if (own.isPresent() && BlockDevices.numberOf(own.get().file()).isPresent()) {
            return Optional.of(own.get().file().toString());
        }
        return LoopDevice.all().stream()
                .filter(other -> BlockDevices.numberOf(other.file()).equals(Optional.of(device))
                        || own.filter(other::overlaps).isPresent())
                .map(other -> "/dev/" + other.name())
                .findFirst();
    }
}
