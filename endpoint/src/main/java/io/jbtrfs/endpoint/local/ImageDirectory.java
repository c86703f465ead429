package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.image.Image;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A directory in an unmounted image. It owns the image, and with it the lock. */
public record ImageDirectory(Image image, BytePath path) implements SnapshotDirectory {
    /** Takes over the image. Empty if it has no such directory, and none is to be made. */
    public static Optional<OpenLocation> open(Image image, BytePath path, PathResolver.Use use, boolean mayClimb)
            throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Subvolume snapshot = cleanup.add(image)
                    .subvolumeAt(path)
                    .filter(Subvolume::readOnly)
                    .orElse(null);
            if (use != PathResolver.Use.RECEIVE && use != PathResolver.Use.LIST && !image.hasDirectory(path)) {
                return Optional.empty();
            }
            cleanup.cancel();
            if (snapshot == null) {
                return Optional.of(OpenLocation.ofDirectory(new ImageDirectory(image, path)));
            }
            SnapshotDirectory above = new ImageDirectory(image, path.parent());
            return Optional.of(
                    mayClimb
                            ? OpenLocation.ofSnapshot(above, snapshot.name())
                            : OpenLocation.ofLoneSnapshot(above, snapshot));
        }
    }

    public static IOException notAnImage(HostPath file) {
        return new IOException(
                "'" + file + "' is neither a directory nor a btrfs image; 'jbtrfs image create' makes one");
    }

    @Override
    public Volume openVolume(BytePath below) throws IOException {
        return image.volume(path.resolve(below), Volume.Reach.DIRECTORY, true);
    }

    @Override
    public List<Name> numberedDirectories() throws IOException {
        return image.directoriesIn(path).stream()
                .filter(ListedSubvolume::isSnapperNumber)
                .toList();
    }

    @Override
    public boolean exists() throws IOException {
        return image.hasDirectory(path);
    }

    @Override
    public void settle() {}

    @Override
    public Placement placement() {
        return Placements.of(image.path());
    }

    @Override
    public Listing.Setting setting() throws IOException {
        for (BytePath above = path; !above.isTop(); above = above.parent()) {
            Subvolume holder = image.subvolumeAt(above).orElse(null);
            if (holder != null) {
                if (holder.readOnly()) {
                    return Listing.Setting.INSIDE_SNAPSHOT;
                }
                break;
            }
        }
        if (image.hasSubvolumesBelow(path)) {
            return Listing.Setting.ABOVE_SUBVOLUMES;
        }
        boolean isTop = path.isTop() || image.subvolumeAt(path).isPresent();
        return image.isEmpty(path)
                ? Listing.Setting.ORDINARY
                : isTop ? Listing.Setting.LIVE_SUBVOLUME : Listing.Setting.ONLY_FILES;
    }

    @Override
    public String identity() throws IOException {
        return image.uuid() + "/" + path.bytes().toLosslessText();
    }

    @Override
    public Disk openDisk() throws IOException {
        return ImageDisk.around(image);
    }

    @Override
    public void close() throws IOException {
        image.close();
    }
}
