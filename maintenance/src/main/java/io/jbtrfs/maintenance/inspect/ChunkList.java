package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.LittleEndian;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Lists the chunks of a filesystem, as they lie on its devices. */
public final class ChunkList {
    private ChunkList() {}

    /** The numbers count from 1 on each device, in the order of physical and of logical addresses. */
    public record Row(DeviceExtent extent, int physicalNumber, int logicalNumber, long used) {
        public double usage() {
            return 100.0 * used / extent.chunk().length();
        }
    }

    /** By device and physical start. */
    public static List<Row> of(Disk disk) throws IOException {
        ItemCursor groups = disk.tree(disk.hasTree(TreeId.BLOCK_GROUP) ? TreeId.BLOCK_GROUP : TreeId.EXTENT);
        Map<Long, List<DeviceExtent>> byDevice = DeviceExtent.allOf(disk).stream()
                .collect(Collectors.groupingBy(DeviceExtent::device, TreeMap::new, Collectors.toList()));
        Comparator<DeviceExtent> logically = Comparator.comparingLong(
                        (DeviceExtent one) -> one.chunk().start())
                .thenComparingLong(DeviceExtent::start);
        List<Row> rows = new ArrayList<>();
        for (List<DeviceExtent> extents : byDevice.values()) {
            List<DeviceExtent> logical = extents.stream().sorted(logically).toList();
            int number = 0;
            for (DeviceExtent extent : extents) {
                rows.add(new Row(
                        extent,
                        ++number,
                        Collections.binarySearch(logical, extent, logically) + 1,
                        usedIn(extent.chunk(), groups)));
            }
        }
        return rows;
    }

    /** On a mounted filesystem, a new chunk has no block group item until the next commit. */
    private static long usedIn(Chunk chunk, ItemCursor groups) throws IOException {
        if (!groups.seek(chunk.start(), DiskType.BLOCK_GROUP_ITEM, 0) || groups.objectId() != chunk.start()) {
            return 0;
        }
        groups.requireSize(Long.BYTES);
        return LittleEndian.i64(groups.buffer(), groups.start());
    }
}
