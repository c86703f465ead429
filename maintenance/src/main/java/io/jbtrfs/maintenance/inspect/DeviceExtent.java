package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.maintenance.Disk;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/** The part of a chunk that lies on one device. */
public record DeviceExtent(long device, long start, long length, Chunk chunk) {
    /** By device and start. */
    static List<DeviceExtent> allOf(Disk disk) throws IOException {
        return disk.chunks().stream()
                .flatMap(chunk -> chunk.stripes().stream()
                        .map(stripe -> new DeviceExtent(
                                stripe.deviceId(), stripe.offset(), chunk.length() / chunk.dataStripes(), chunk)))
                .sorted(Comparator.comparingLong(DeviceExtent::device).thenComparingLong(DeviceExtent::start))
                .toList();
    }

    public long end() {
        return start + length;
    }
}
