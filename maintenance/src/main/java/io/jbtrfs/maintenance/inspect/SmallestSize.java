package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.maintenance.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Works out how far a device can be shrunk, by moving its last chunks into the gaps between the others. */
public final class SmallestSize {
    private static final long RESERVED = 1 << 20;

    /** Moving a chunk may need a new system chunk. */
    private static final long SYSTEM_CHUNK = 32 << 20;

    private SmallestSize() {}

    private record Gap(long start, long end) {}

    public static long of(Disk disk, long device) throws IOException {
        if (disk.devices().stream().noneMatch(member -> member.id() == device)) {
            throw new IOException(
                    "'" + disk.path() + "' has no device " + device + "; 'jbtrfs device usage' lists them");
        }
        return of(DeviceExtent.allOf(disk).stream()
                .filter(extent -> extent.device() == device)
                .toList());
    }

    /** From the extents of one device, by start. */
    static long of(List<DeviceExtent> extents) {
        List<Gap> gaps = new ArrayList<>();
        for (int i = 1; i < extents.size(); i++) {
            gaps.add(new Gap(
                    /* start= */ extents.get(i - 1).end(),
                    /* end= */ extents.get(i).start()));
        }
        long size = RESERVED + extents.stream().mapToLong(DeviceExtent::length).sum();
        long largestMoved = 0;
        for (DeviceExtent extent : extents.reversed()) {
            if (extent.end() - 1 <= size) {
                break;
            }
            Gap gap = gaps.stream()
                    .filter(one -> one.end - one.start >= extent.length())
                    .findFirst()
                    .orElse(null);
            if (gap == null) {
                size = extent.end();
                break;
            }
            long filledTo = gap.start + extent.length();
            gaps.set(gaps.indexOf(gap), new Gap(filledTo, gap.end));
            // A superblock takes room from the chunk around it, so the contents may need a second one.
            size += Superblock.OFFSETS.stream().anyMatch(mirror -> mirror >= gap.start && mirror < filledTo)
                    ? extent.length()
                    : 0;
            largestMoved = Math.max(largestMoved, extent.length());
        }
        return largestMoved == 0 ? size : size + largestMoved + SYSTEM_CHUNK;
    }
}
