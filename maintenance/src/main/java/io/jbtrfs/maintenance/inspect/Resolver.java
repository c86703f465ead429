package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.MountTable;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Inode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives paths by which the user can reach inodes: below the path that they named, or else through another mount. */
public final class Resolver {
    private final Disk disk;
    private final PathFinder finder;
    private final Namespace.InodeId origin;
    private final List<MountTable.Mount> mounts = new ArrayList<>();

    public Resolver(Disk disk) throws IOException {
        this.disk = disk;
        this.finder = new PathFinder(disk);
        this.origin = disk.inodeId();
        if (Inode.require(disk.tree(origin.subvolume()), origin.inode()).isDirectory()) {
            BytePath inside = finder.ofDirectory(origin.subvolume(), origin.inode());
            mounts.add(new MountTable.Mount(
                    disk.path(), subvolume(origin.subvolume()).resolve(inside)));
        }
        switch (disk) {
            case ImageDisk image ->
                mounts.add(new MountTable.Mount(image.filesystem().path(), BytePath.TOP));
            case MountedDisk mounted -> {
                Optional<DeviceNumber> member = mounted.devices().stream()
                        .flatMap(device -> BlockDevices.numberOf(device.path()).stream())
                        .findFirst();
                mounts.addAll(member.isEmpty() ? List.of() : MountTable.mountsOf(member.get()));
            }
        }
    }

    /** A name of an inode: from the filesystem's top level, and on this machine unless no mount shows it. */
    public record Found(BytePath path, @Nullable HostPath reachedAt) {}

    /** From the top level. */
    public BytePath subvolume(long id) throws IOException {
        return finder.ofSubvolume(id)
                .orElseThrow(() -> new IOException("'" + disk.path() + "' has no subvolume " + id));
    }

    /** In the subvolume that the user named. */
    public List<Found> inode(long inode) throws IOException {
        List<Found> names = inode(origin.subvolume(), inode);
        if (names.isEmpty()) {
            throw new IOException("the subvolume of '" + disk.path() + "' has no inode " + inode);
        }
        return names;
    }

    /** One for each hard link. None for what has been deleted. */
    public List<Found> inode(long subvolume, long inode) throws IOException {
        BytePath top = finder.ofSubvolume(subvolume).orElse(null);
        if (top == null) {
            return List.of();
        }
        return finder.within(subvolume, inode).stream()
                .map(top::resolve)
                .map(path -> new Found(path, reach(path)))
                .toList();
    }

    private @Nullable HostPath reach(BytePath path) {
        return mounts.stream()
                .filter(mount -> path.isWithin(mount.root()))
                .map(mount -> mount.point().resolve(path.relativeTo(mount.root())))
                .findFirst()
                .orElse(null);
    }
}
