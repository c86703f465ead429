package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.kernel.ioctl.Durability;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A directory on a mounted btrfs. It owns the descriptor. */
public record MountedDirectory(Fd fd, HostPath path) implements SnapshotDirectory {
    /**
     * Opens a located directory as a location. A read-only subvolume is one snapshot, and its siblings are in reach if the
     * directory above is.
     */
    public static OpenLocation open(Fd located, HostPath path, boolean mayClimb) throws IOException {
        if (!Subvolumes.isOnBtrfs(located)) {
            throw Misnamings.notOnBtrfs(located, path);
        }
        try (Cleanup cleanup = new Cleanup()) {
            Misnamings.requireNoStub(located, path);
            Fd fd = cleanup.add(located.reopenDirectory());
            Subvolume snapshot =
                    Subvolumes.describe(fd, path).filter(Subvolume::readOnly).orElse(null);
            if (snapshot != null && mayClimb && !fd.stat().isMountRoot()) {
                try (Fd above = fd.locateParent()) {
                    return OpenLocation.ofSnapshot(
                            new MountedDirectory(above.reopenDirectory(), above(path, snapshot.name())),
                            snapshot.name());
                }
            }
            cleanup.cancel();
            SnapshotDirectory directory = new MountedDirectory(fd, path);
            return snapshot == null
                    ? OpenLocation.ofDirectory(directory)
                    : OpenLocation.ofLoneSnapshot(directory, snapshot);
        } catch (ErrnoException e) {
            throw e.during("open '" + path + "'");
        }
    }

    private static HostPath above(HostPath path, Name name) {
        Bytes bytes = path.bytes();
        int slash = bytes.lastIndexOf('/');
        if (!bytes.slice(slash + 1, bytes.length()).equals(name.bytes())) {
            return new HostPath(bytes.concat(Bytes.of("/..")));
        }
        return slash < 0 ? HostPath.of(".") : new HostPath(bytes.slice(0, Math.max(slash, 1)));
    }

    @Override
    public Volume openVolume(BytePath below) throws IOException {
        Fd directory =
                below.isTop() ? fd.reopenDirectory() : fd.entry(below.name()).openDirectory();
        return KernelVolume.open(directory, path.resolve(below), Volume.Reach.DIRECTORY);
    }

    @Override
    public List<Name> numberedDirectories() throws IOException {
        List<Name> numbered = new ArrayList<>();
        for (Name name : fd.list()) {
            if (ListedSubvolume.isSnapperNumber(name)
                    && fd.entry(name)
                            .statIfExists()
                            .filter(MountedDirectory::isPlain)
                            .isPresent()) {
                numbered.add(name);
            }
        }
        return numbered;
    }

    private static boolean isPlain(Stat stat) {
        return stat.type() == FileType.DIRECTORY && stat.inode() != ObjectId.TOP_DIRECTORY && !stat.isMountRoot();
    }

    @Override
    public void settle() throws IOException {
        fd.syncFilesystem();
    }

    @Override
    public boolean hasFailed() throws IOException {
        return Durability.hasFailed(fd);
    }

    @Override
    public Placement placement() {
        return Placements.of(fd);
    }

    @Override
    public Listing.Setting setting() throws IOException {
        Misnamings.requireNoArchive(fd, path);
        if (Subvolumes.containing(fd, path).readOnly()) {
            return Listing.Setting.INSIDE_SNAPSHOT;
        }
        if (fd.list().stream().allMatch(Name::isReserved)) {
            return Listing.Setting.ORDINARY;
        }
        if (Subvolumes.isTop(fd.stat())) {
            return Listing.Setting.LIVE_SUBVOLUME;
        }
        return Subvolumes.nestedIn(fd).stream()
                        .anyMatch(below -> below.names().stream().noneMatch(Name::isReserved))
                ? Listing.Setting.ABOVE_SUBVOLUMES
                : Listing.Setting.ONLY_FILES;
    }

    @Override
    public String identity() throws IOException {
        return Subvolumes.containing(fd, path).uuid() + "/" + fd.stat().inode();
    }

    @Override
    public Disk openDisk() throws IOException {
        return MountedDisk.around(fd, path);
    }

    @Override
    public void close() throws IOException {
        fd.close();
    }
}
