package io.jbtrfs.maintenance.quota;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.kernel.admin.QuotaIoctls;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.MountedDisk;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Works out what deleting one subvolume, and no other, would free: its data and metadata, with each block counted once.
 */
public final class ExclusiveSizes {
    private final Filesystem filesystem;
    private final TreeCursor extents;
    private final Map<Long, Long> referencesLeft = new HashMap<>();

    private ExclusiveSizes(Filesystem filesystem) throws IOException {
        this.filesystem = filesystem;
        this.extents = filesystem.cursor(TreeId.EXTENT);
    }

    /** By subvolume id. One without a qgroup, or that has just been deleted, is left out. */
    public static Map<Long, Long> of(Disk disk, Collection<Long> subvolumes) throws IOException {
        Map<Long, Long> sizes = new HashMap<>();
        switch (disk) {
            case MountedDisk mounted -> {
                Qgroups groups = trustedGroups(mounted);
                subvolumes.forEach(
                        id -> groups.find(new QgroupId(id)).ifPresent(group -> sizes.put(id, group.exclusive())));
            }
            case ImageDisk image -> {
                for (long id : subvolumes) {
                    RootItem root = image.filesystem().root(id).orElse(null);
                    if (root != null && root.isLinked()) {
                        sizes.put(id, new ExclusiveSizes(image.filesystem()).dropBlock(root.pointer()));
                    }
                }
            }
        }
        return sizes;
    }

    private static Qgroups trustedGroups(MountedDisk disk) throws IOException {
        String action = "tell the sizes of the snapshots in";
        if (!disk.hasTree(TreeId.QUOTA)) {
            throw QuotaIoctls.disabled(action, disk.path());
        }
        disk.filesystem().sync();
        Qgroups groups = Qgroups.read(disk);
        Optional<String> doubt =
                groups.areSimple() ? Optional.of("simple quotas do not count what is shared") : groups.doubt();
        if (doubt.isPresent()) {
            throw new IOException("cannot " + action + " '" + disk.path() + "': " + doubt.get());
        }
        return groups;
    }

    /** Plays a deletion through without writing. It never enters a subtree that another snapshot keeps. */
    private long dropBlock(BlockPointer pointer) throws IOException {
        if (dropReference(pointer.address()) == null) {
            return 0;
        }
        TreeBlock block = filesystem.block(pointer);
        long freed = filesystem.nodeSize();
        for (int slot = 0; slot < block.count(); slot++) {
            if (block.level() > 0) {
                freed += dropBlock(block.child(slot));
                continue;
            }
            DataPointer data = DataPointer.in(block, slot);
            ExtentItem extent = data == null ? null : dropReference(data.address());
            freed += extent == null ? 0 : extent.key().offset();
        }
        return freed;
    }

    /** Gives the extent if that was its last reference. */
    private @Nullable ExtentItem dropReference(long address) throws IOException {
        ExtentItem extent = ExtentItem.find(extents, address);
        if (extent == null) {
            throw filesystem.damaged("the extent at " + address + " is in use, but not listed");
        }
        boolean last = extent.references() == 1
                || referencesLeft.merge(address, extent.references() - 1, (left, _) -> left - 1) == 0;
        return last ? extent : null;
    }
}
