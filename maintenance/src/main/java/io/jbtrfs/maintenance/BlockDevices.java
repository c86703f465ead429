package io.jbtrfs.maintenance;

import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Identifies block devices by their numbers, since one device can have many paths. */
public final class BlockDevices {
    private BlockDevices() {}

    /** Empty for what is no block device, or cannot be reached. */
    public static Optional<DeviceNumber> numberOf(@Nullable HostPath path) {
        try {
            return path == null
                    ? Optional.empty()
                    : Optional.of(Stat.of(path))
                            .filter(stat -> stat.type() == FileType.BLOCK_DEVICE)
                            .map(Stat::device);
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    public static Optional<DeviceInfo> find(List<DeviceInfo> members, HostPath device) {
        Optional<DeviceNumber> number = numberOf(device);
        return members.stream()
                .filter(member -> number.isPresent() && number.equals(numberOf(member.path())))
                .findFirst();
    }
}
