package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.util.List;
import java.util.UUID;

/** Puts a fault of an earlier version back from outside, by keeping from the product the fact that its mend relies on. */
enum PastFault {
    /** Snapshots of a subvolume that was restored in place pass for the replica that it was restored from. */
    INHERITED_RECEIPT(Rule.SUCCESS_MEANS_BACKED_UP),
    /** A bare mount point looks like another disk. */
    MOUNT_POINT_TAKEN_FOR_A_DISK(Rule.MOUNT_POINT_GETS_NOTHING),
    /** All replicas seem to have one lineage, so that the name alone decides. */
    OURS_BY_NAME(Rule.DELETES_ONLY_ITS_OWN),
    /** No replica has a known lineage, so that a history which the state does not name stays for ever. */
    NO_LINEAGE(Rule.PRUNES),
    /** Every failed transfer counts as a full target. */
    PRUNING_AFTER_ANY_FAILURE(Rule.DELETES_ONLY_AFTER_SUCCESS),
    /** Neither a listing nor a later run knows of an archive's damage. */
    DAMAGE_FORGOTTEN(Rule.HEALTHY_MEANS_BACKED_UP),
    /** An unreadable snapshot is a failure like any other, which holds up the later ones. */
    UNREADABLE_SNAPSHOT_BLOCKS(Rule.RECOVERS);

    private static final UUID ONE_ORIGIN = new UUID(1, 1);

    /** The rule that the simulation must find broken. */
    final Rule breaks;

    PastFault(Rule breaks) {
        this.breaks = breaks;
    }

    EndpointOpener disguise(EndpointOpener honest) {
        return (location, options) -> {
            Endpoint endpoint = honest.open(location, options);
            return Calls.through(call -> answer(endpoint, call), endpoint);
        };
    }

    private Object answer(Endpoint endpoint, Calls.Call call) throws IOException {
        Object answer;
        try {
            answer = call.proceed();
        } catch (IOException e) {
            throw call.name().equals("receive") ? disguise(e) : e;
        }
        return switch (answer) {
            case Listing listing -> disguise(endpoint, listing);
            case Subvolume taken when this == INHERITED_RECEIPT -> withReceiptOf(liveAt(endpoint), taken);
            case OutgoingStream stream
            when this == UNREADABLE_SNAPSHOT_BLOCKS ->
                Calls.proxy(OutgoingStream.class, stream, PastFault::withoutKindOfFailure);
            case null, default -> answer;
        };
    }

    private IOException disguise(IOException failure) {
        return this == PRUNING_AFTER_ANY_FAILURE ? new NoSpaceException(failure.getMessage()) : failure;
    }

    private Listing disguise(Endpoint endpoint, Listing listing) throws IOException {
        Subvolume live = this == INHERITED_RECEIPT && endpoint.snapshots().isPresent() ? liveAt(endpoint) : null;
        List<ListedSubvolume> subvolumes = listing.subvolumes().stream()
                .map(one -> new ListedSubvolume(
                        one.path(),
                        live == null ? one.subvolume() : withReceiptOf(live, one.subvolume()),
                        one.edited(),
                        this == DAMAGE_FORGOTTEN
                                ? StoredForm.needing(one.stored().parentUuid())
                                : one.stored(),
                        this == NO_LINEAGE || one.origin() == null
                                ? null
                                : this == OURS_BY_NAME ? ONE_ORIGIN : one.origin()))
                .toList();
        return new Listing(
                listing.kind(),
                subvolumes,
                listing.siblings(),
                listing.partialTransfers(),
                listing.freeBytes(),
                listing.directoryId(),
                listing.diskFailed(),
                this == MOUNT_POINT_TAKEN_FOR_A_DISK ? Placement.UNKNOWN : listing.placement());
    }

    private static Object withoutKindOfFailure(Calls.Call call) throws IOException {
        try {
            return call.proceed();
        } catch (DamagedException e) {
            throw new IOException(e.getMessage());
        }
    }

    private static Subvolume liveAt(Endpoint endpoint) throws IOException {
        return endpoint.snapshots()
                .orElseThrow()
                .describe(HostPath.of("/pool/home"))
                .subvolume();
    }

    private static Subvolume withReceiptOf(Subvolume live, Subvolume one) {
        return live.uuid().equals(one.parentUuid())
                ? new Subvolume(
                        one.location(),
                        one.name(),
                        one.id(),
                        one.uuid(),
                        one.parentUuid(),
                        one.readOnly(),
                        one.generation(),
                        one.ctransid(),
                        one.otransid(),
                        one.otime(),
                        live.receipt())
                : one;
    }
}
