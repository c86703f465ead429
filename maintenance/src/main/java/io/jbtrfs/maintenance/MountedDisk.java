package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.DeviceErrors;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.DeviceIoctls;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.kernel.admin.ExtentUsers;
import io.jbtrfs.kernel.admin.MountedFilesystem;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/**
 * Reads a mounted filesystem as a {@link Disk}. It owns the handle.
 *
 * @param onlyDevice set if it was named by one of its devices
 */
public record MountedDisk(MountedFilesystem filesystem, HostPath path, OptionalLong onlyDevice) implements Disk {
    private static final long GLOBAL_RESERVE = 1L << 49;

    public static MountedDisk open(HostPath path) throws IOException {
        return new MountedDisk(MountedFilesystem.open(path), path, OptionalLong.empty());
    }

    /** The descriptor stays the caller's. */
    public static MountedDisk around(Fd directory, HostPath path) throws IOException {
        return new MountedDisk(MountedFilesystem.around(directory, path), path, OptionalLong.empty());
    }

    /** Empty unless the path is a block device of a btrfs that is mounted where we can reach it. */
    public static Optional<MountedDisk> ofDevice(HostPath device) throws IOException {
        DeviceNumber number = BlockDevices.numberOf(device).orElse(null);
        if (number == null) {
            return Optional.empty();
        }
        for (MountTable.Mount mount : MountTable.mountsOf(number)) {
            try (Cleanup cleanup = new Cleanup()) {
                MountedFilesystem filesystem = cleanup.add(MountedFilesystem.open(mount.point()));
                Optional<DeviceInfo> member = BlockDevices.find(filesystem.devices(), device);
                if (member.isPresent()) {
                    cleanup.cancel();
                    return Optional.of(new MountedDisk(
                            filesystem, device, OptionalLong.of(member.get().id())));
                }
            } catch (IOException _) {
                // Something else is mounted over it. The next mount may do.
            }
        }
        return Optional.empty();
    }

    @Override
    public UUID uuid() {
        return filesystem.uuid();
    }

    @Override
    public List<DeviceInfo> devices() throws IOException {
        return filesystem.devices().stream()
                .filter(device -> onlyDevice.orElse(device.id()) == device.id())
                .toList();
    }

    @Override
    public DeviceErrors errors(long device) throws IOException {
        return DeviceIoctls.errors(filesystem, device, false);
    }

    /** Sets a device's error counts to zero, and gives what they were. */
    public DeviceErrors resetErrors(long device) throws IOException {
        return DeviceIoctls.errors(filesystem, device, true);
    }

    /** Commits the running transaction, so that the trees show the latest writes. */
    public void sync() throws IOException {
        filesystem.sync();
    }

    @Override
    public boolean hasTree(long id) throws IOException {
        ItemCursor roots = tree(TreeId.ROOT);
        return roots.seek(id, ItemType.ROOT_ITEM, 0) && roots.objectId() == id && roots.type() == ItemType.ROOT_ITEM;
    }

    @Override
    public ItemCursor tree(long id) throws IOException {
        ItemCursor cursor = filesystem.tree(id);
        try {
            cursor.seek(0, 0, 0);
        } catch (ErrnoException e) {
            throw e.is(Errno.EPERM)
                    ? new IOException("cannot read the trees of '" + path + "': that needs root", e)
                    : e;
        }
        return cursor;
    }

    @Override
    public Namespace.InodeId inodeId() throws IOException {
        return new Namespace.InodeId(
                filesystem.subvolumeId(), filesystem.fd().stat().inode());
    }

    @Override
    public List<ExtentUser> usersOf(long address, boolean wholeExtent) throws IOException {
        return ExtentUsers.of(filesystem, address, wholeExtent);
    }

    @Override
    public long storedBytes() throws IOException {
        return filesystem.spaces().stream()
                .filter(space -> (space.flags() & GLOBAL_RESERVE) == 0)
                .mapToLong(space -> space.used() * Profile.of(space.flags()).copies())
                .sum();
    }

    @Override
    public void close() throws IOException {
        filesystem.close();
    }
}
