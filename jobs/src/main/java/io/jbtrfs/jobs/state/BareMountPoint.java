package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.jobs.config.Target;
import java.util.List;
import java.util.Optional;

/** Tells a target from the directory that shows in its place while its disk is not mounted. */
public final class BareMountPoint {
    private static final String BELOW =
            "is on the filesystem below its mount point, so its disk is not mounted; mount it, ";

    private BareMountPoint() {}

    /** Why the target is away, if the listing is of such a directory. The records are those of that target. */
    public static Optional<MissingLocationException> of(
            Listing listing, Target target, Placement source, List<TargetRecord> records) {
        Placement here = listing.placement();
        boolean besideSource = here.isOnFilesystemOf(source);
        if (here.equals(Placement.UNKNOWN) || (besideSource && target.sameFilesystem())) {
            return Optional.empty();
        }
        boolean empty = listing.subvolumes().isEmpty();
        TargetRecord same = records.stream()
                .filter(record -> record.directory().equals(listing.directoryId()))
                .findFirst()
                .orElse(null);
        List<TargetRecord> otherDisks = records.stream()
                .filter(record -> !record.directory().isEmpty() && !record.equals(same))
                .toList();
        if (besideSource) {
            // The source may have been restored onto this very disk.
            boolean wasElsewhere =
                    (same == null || same.site() == null || same.site().besideSource())
                            && otherDisks.stream()
                                    .anyMatch(other -> other.site() == null
                                            ? empty
                                            : !other.site().besideSource());
            if (wasElsewhere || here.unmounted()) {
                return away(
                        target,
                        "is on the source's own filesystem, so its disk is not mounted; mount it, or set"
                                + " 'same-filesystem = true' if the backup is meant to go there");
            }
        } else if (here.unmounted()) {
            return away(target, BELOW + "or if it has moved for good, take its mount point out of fstab");
        } else if (otherDisks.stream()
                .anyMatch(other -> other.site() != null
                        && other.site().depth() < here.depth()
                        && (same == null ? empty : records.indexOf(same) < records.indexOf(other)))) {
            return away(
                    target,
                    BELOW + "or if it has moved for good, "
                            + (same == null
                                    ? "copy a snapshot there with 'jbtrfs replicate'"
                                    : "delete the job's state file"));
        }
        return Optional.empty();
    }

    /** Gives the listing back, unless it is of such a directory. */
    public static Listing refuse(Listing listing, Target target, Placement source, List<TargetRecord> records)
            throws MissingLocationException {
        Optional<MissingLocationException> away = of(listing, target, source, records);
        if (away.isPresent()) {
            throw away.get();
        }
        return listing;
    }

    private static Optional<MissingLocationException> away(Target target, String why) {
        return Optional.of(new MissingLocationException("'" + target.location() + "' " + why));
    }
}
