package io.jbtrfs.maintenance.device;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.Sysfs;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.Profile;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The space that one device gives to each kind of chunk.
 *
 * @param capacity the size of the device itself, or 0 if it is missing
 * @param allocations data first, then metadata, then system
 */
public record DeviceUsage(DeviceInfo device, long capacity, List<Allocation> allocations) {
    /** The chunks of one kind. Striped ones are told apart by their number of stripes, which is otherwise 0. */
    public record Allocation(String kind, Profile profile, int stripes, long bytes) {}

    /** Without the chunks, which only root can read on a mounted filesystem, there are no allocations. */
    public static List<DeviceUsage> of(Disk disk, List<Chunk> chunks) throws IOException {
        List<DeviceUsage> usages = new ArrayList<>();
        for (DeviceInfo device : disk.devices()) {
            usages.add(new DeviceUsage(device, capacityOf(device.path()), allocationsOn(device.id(), chunks)));
        }
        return usages;
    }

    static List<Allocation> allocationsOn(long device, List<Chunk> chunks) {
        Map<Allocation, Long> sums = new TreeMap<>(Comparator.comparing(Allocation::kind)
                .thenComparing(Allocation::profile)
                .thenComparingInt(Allocation::stripes));
        for (Chunk chunk : chunks) {
            Profile profile = Profile.of(chunk.flags());
            Allocation key = new Allocation(
                    Profile.kindOf(chunk.flags()),
                    profile,
                    profile.isStriped() ? chunk.stripes().size() : 0,
                    0);
            chunk.stripes().stream()
                    .filter(stripe -> stripe.deviceId() == device)
                    .forEach(_ -> sums.merge(key, chunk.length() / chunk.dataStripes(), Long::sum));
        }
        List<Allocation> allocations = new ArrayList<>();
        sums.forEach((key, bytes) -> allocations.add(new Allocation(key.kind, key.profile, key.stripes, bytes)));
        return allocations;
    }

    private static long capacityOf(@Nullable HostPath path) throws IOException {
        DeviceNumber number = BlockDevices.numberOf(path).orElse(null);
        if (number != null) {
            return Sysfs.sizeOf(Sysfs.directoryOf(number));
        }
        try {
            return path == null ? 0 : Stat.of(path).size();
        } catch (ErrnoException _) {
            // The kernel's path for it need not exist in this mount namespace.
            return 0;
        }
    }

    /** What the device has beyond the filesystem's end. */
    public long slack() {
        return Math.max(0, capacity - device.size());
    }

    public long unallocated() {
        return device.size() - (device.id() == 0 ? 0 : device.allocated());
    }
}
