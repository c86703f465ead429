package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Fstab;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Finds the {@link Placement} of a directory or file on this machine. Where it may not look, that is unknown. */
public final class Placements {
    private static final HostPath BOOT_ID = HostPath.of("/proc/sys/kernel/random/boot_id");

    private Placements() {}

    /** A regular file counts as its directory. */
    public static Placement of(HostPath path) {
        try {
            FileType type = Stat.of(path).type();
            if (type == FileType.BLOCK_DEVICE) {
                return Placement.UNKNOWN;
            }
            HostPath holder = type == FileType.DIRECTORY ? path : HostFiles.parent(HostFiles.realPath(path));
            try (Fd directory = Fd.open(holder, Open.READ | Open.DIRECTORY)) {
                return of(directory);
            }
        } catch (IOException _) {
            return Placement.UNKNOWN;
        }
    }

    static Placement of(Fd directory) {
        try {
            HostPath path = HostFiles.pathOf(directory);
            List<HostPath> way = wayUpToMountPoint(path);
            boolean btrfs = Subvolumes.isOnBtrfs(directory);
            return new Placement(
                    btrfs ? filesystemOf(directory) : null,
                    btrfs ? Subvolumes.containing(directory, path).uuid() : null,
                    way.size(),
                    Fstab.mountPointOf(path).filter(way::contains).isPresent());
        } catch (IOException _) {
            return Placement.UNKNOWN;
        }
    }

    /** Machines that were set up from one disk image have the same filesystem UUID. */
    private static UUID filesystemOf(Fd directory) throws IOException {
        return UUID.nameUUIDFromBytes(Bytes.of(TextFile.read(BOOT_ID) + Subvolumes.filesystemUuid(directory))
                .toArray());
    }

    /** The directory and those above it, as far as nothing is mounted on them. */
    private static List<HostPath> wayUpToMountPoint(HostPath path) {
        return Stream.iterate(path, at -> !HostFiles.isMountPoint(at), HostFiles::parent)
                .toList();
    }
}
