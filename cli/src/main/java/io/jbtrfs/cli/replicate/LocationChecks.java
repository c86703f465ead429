package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.replication.ListingPair;
import java.io.IOException;

/** Finds the mistakes in the two locations of {@code replicate} that would let it succeed with no backup made. */
final class LocationChecks implements ListingPair.Check {
    private static final String TAKE_ONE =
            "take one with 'btrfs subvolume snapshot -r', and name that or its directory";

    private final Invocation invocation;
    private final Location source;
    private final Location target;
    private boolean warned;

    LocationChecks(Invocation invocation, Location source, Location target) {
        this.invocation = invocation;
        this.source = source;
        this.target = target;
    }

    @Override
    public void accept(ListingPair listings) throws IOException {
        requireSnapshotsOrNothing(listings.source());
        requireMounted(listings.target());
        Listing from = listings.source();
        if (!warned && listings.target().placement().isInsideSourceOf(from.snapshots(), from.placement())) {
            warned = true;
            invocation.warn(
                    "'" + target + "' lies inside the subvolume that the snapshots were taken of, so it is lost"
                            + " with that one; if its disk is not mounted, mount it, and otherwise choose a target on another disk");
        }
    }

    private void requireSnapshotsOrNothing(Listing listing) throws IOException {
        if (!listing.snapshots().isEmpty()) {
            return;
        }
        String fault = switch (listing.setting()) {
            case ORDINARY, ONLY_FILES ->
                listing.subvolumes().isEmpty()
                        ? null
                        : "holds only writable subvolumes, such as '"
                                + listing.subvolumes().getFirst().path()
                                + "', and only a read-only snapshot can be copied; " + TAKE_ONE;
            case LIVE_SUBVOLUME -> "is a writable subvolume with no read-only snapshot directly in it; " + TAKE_ONE;
            case INSIDE_SNAPSHOT ->
                "lies inside a snapshot, and only whole snapshots can be copied; name the snapshot itself";
            case ABOVE_SUBVOLUMES ->
                "has subvolumes only further down; name the directory that holds them if they are"
                        + " read-only snapshots, or if they are writable, as Timeshift's are, " + TAKE_ONE;
        };
        if (fault != null) {
            throw new IOException("'" + source + "' " + fault);
        }
        if (listing.setting() == Listing.Setting.ONLY_FILES) {
            invocation.warn("'" + source + "' has files but no snapshot, so nothing is backed up; " + TAKE_ONE);
        }
    }

    private void requireMounted(Listing listing) throws IOException {
        if (listing.placement().unmounted()) {
            throw new IOException("fstab has a mount point at or above '" + target + "' with nothing mounted on it;"
                    + " mount its disk, or if that is gone for good, take it out of fstab");
        }
    }
}
