package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.ChunkMap;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.linux.Host;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.Profile;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import java.io.IOException;

/** Finds where a swap file begins on its device, which is what resuming from hibernation needs. */
public record Swapfile(long physicalStart, long resumeOffset) {
    /** Fails unless the file could be swapped to. */
    public static Swapfile map(MountedDisk disk) throws IOException {
        Namespace.InodeId place = disk.inodeId();
        require(disk, disk.filesystem().fd().stat().type() == FileType.REGULAR, "it is not a regular file");
        disk.filesystem().fd().sync();
        ItemCursor items = disk.tree(place.subvolume());
        InodeItem inode = Inode.require(items, place.inode()).item();
        require(disk, (inode.flags() & InodeFlags.NODATACOW) != 0, "it is not NOCOW");
        require(disk, (inode.flags() & InodeFlags.COMPRESS) == 0, "it is compressed");
        ChunkMap chunks = new ChunkMap(disk.chunks());
        Chunk.DeviceRange first = null;
        long covered = 0;
        for (boolean more = items.seek(place.inode(), ItemType.EXTENT_DATA, 0);
                more && items.objectId() == place.inode() && items.type() == ItemType.EXTENT_DATA;
                more = items.next()) {
            if (!(FileExtent.readAllocation(items) instanceof FileExtent.Regular extent) || extent.start() != covered) {
                throw unfit(disk, "it has holes or inline data");
            }
            require(disk, !extent.isCompressed(), "it is compressed");
            Chunk chunk = chunks.containing(extent.address());
            require(
                    disk,
                    chunk.profile() == 0,
                    "it is stored as " + Profile.of(chunk.flags()).label() + ", not as single");
            Chunk.DeviceRange here = chunk.locate(extent.address() + extent.offset(), 0);
            first = first == null ? here : first;
            require(disk, here.deviceId() == first.deviceId(), "it lies on several devices");
            covered = extent.end();
        }
        if (first == null || covered < inode.size()) {
            throw unfit(disk, "it is empty or has holes");
        }
        return new Swapfile(first.offset(), first.offset() / Host.pageSize());
    }

    private static void require(Disk disk, boolean holds, String fault) throws IOException {
        if (!holds) {
            throw unfit(disk, fault);
        }
    }

    private static IOException unfit(Disk disk, String fault) {
        return new IOException("'" + disk.path() + "' cannot be a swap file: " + fault);
    }
}
