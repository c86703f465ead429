package io.jbtrfs.endpoint;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.util.List;

/**
 * What an endpoint holds.
 *
 * @param subvolumes those in the directory, writable ones too, oldest first; or the one that the location names
 * @param siblings where the location names one snapshot, the others beside it, which may serve as parents
 * @param freeBytes negative for a bucket, which has no size
 * @param directoryId tells this directory from any other; only an archive's depends on how its path is spelled
 * @param diskFailed whether the filesystem has stopped writing after an error, and so may show more than its disk holds
 * @param setting what a directory without subvolumes is instead
 */
public record Listing(
        Kind kind,
        List<ListedSubvolume> subvolumes,
        List<ListedSubvolume> siblings,
        List<PartialTransfer> partialTransfers,
        long freeBytes,
        Bytes directoryId,
        boolean diskFailed,
        Placement placement,
        Setting setting) {
    public Listing(
            Kind kind,
            List<ListedSubvolume> subvolumes,
            List<ListedSubvolume> siblings,
            List<PartialTransfer> partialTransfers,
            long freeBytes,
            Bytes directoryId,
            boolean diskFailed,
            Placement placement) {
        this(
                kind,
                subvolumes,
                siblings,
                partialTransfers,
                freeBytes,
                directoryId,
                diskFailed,
                placement,
                Setting.ORDINARY);
    }

    public Listing(
            Kind kind,
            List<ListedSubvolume> subvolumes,
            List<ListedSubvolume> siblings,
            List<PartialTransfer> partialTransfers,
            long freeBytes,
            Bytes directoryId) {
        this(kind, subvolumes, siblings, partialTransfers, freeBytes, directoryId, false, Placement.UNKNOWN);
    }

    public enum Kind {
        DIRECTORY,
        SNAPSHOT,
        /** A directory that an image does not have yet. Receiving creates it. */
        ABSENT
    }

    /** Tells a directory that has no snapshots yet from one that was named by mistake. */
    public enum Setting {
        ORDINARY,
        /** The top of a writable subvolume that has files or directories. */
        LIVE_SUBVOLUME,
        INSIDE_SNAPSHOT,
        /** Its directories hold subvolumes. */
        ABOVE_SUBVOLUMES,
        /** It has files or directories, and no subvolume anywhere. */
        ONLY_FILES
    }

    /** For a location that is to be read, where an absent directory is an error. */
    public Listing requirePresent(Location location) throws MissingLocationException {
        if (kind == Kind.ABSENT) {
            throw new MissingLocationException("'" + location + "' does not exist");
        }
        return this;
    }

    /** For a location that is to hold snapshots, and so must not be one. */
    public Listing requireDirectory(Location location) throws IOException {
        if (kind == Kind.SNAPSHOT) {
            throw new IOException("'" + location + "' is one snapshot; name the directory that holds it");
        }
        return this;
    }

    /** The read-only subvolumes, oldest first. */
    public List<ListedSubvolume> snapshots() {
        return subvolumes.stream()
                .filter(listed -> listed.subvolume().readOnly())
                .toList();
    }
}
