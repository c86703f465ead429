package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.location.Traits;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.replication.PlannedTransfer;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what a listing becomes through a step of a run, without asking the endpoint. */
final class ListingChanges {
    /** Stands for transactions that have not happened, and so is later than any that has. */
    private static final long FUTURE_TRANSACTION = Long.MAX_VALUE / 2;

    private ListingChanges() {}

    /** With one more subvolume, which ends any partial transfer of it. */
    static Listing with(Listing listing, ListedSubvolume added) {
        return changed(
                listing,
                Stream.concat(listing.subvolumes().stream(), Stream.of(added)),
                listing.partialTransfers().stream()
                        .filter(partial -> !partial.identity().uuid().equals(added.streamUuid())));
    }

    static Listing without(Listing listing, Set<Subvolume> deleted) {
        return changed(
                listing,
                listing.subvolumes().stream().filter(one -> !deleted.contains(one.subvolume())),
                listing.partialTransfers().stream());
    }

    /** A target's listing once a transfer has arrived. */
    static Listing withReplica(Listing target, PlannedTransfer step, Traits traits) {
        Subvolume original = step.snapshot().subvolume();
        Subvolume.Receipt receipt =
                new Subvolume.Receipt(original.streamUuid(), original.ctransid(), next(target), original.otime());
        Subvolume replica = imagined(target, step.name(), null, original.otime(), receipt);
        UUID needed = traits.entriesNeedParents() && step.parent() != null
                ? step.parent().streamUuid()
                : null;
        return with(target, new ListedSubvolume(BytePath.of(step.name()), replica, false, StoredForm.needing(needed)));
    }

    /** The snapshot that a dry run does not take, as the source would list it. */
    static ListedSubvolume untakenSnapshot(Listing source, Name name, Subvolume live, Instant now) {
        return ListedSubvolume.of(
                imagined(source, name, live.uuid(), new Timestamp(now.getEpochSecond(), now.getNano()), null));
    }

    private static Subvolume imagined(
            Listing listing, Name name, @Nullable UUID parent, Timestamp time, Subvolume.@Nullable Receipt receipt) {
        long next = next(listing);
        return new Subvolume(
                new HostPath(name.bytes()),
                name,
                next,
                UUID.randomUUID(),
                parent,
                true,
                next,
                next,
                next,
                time,
                receipt);
    }

    private static long next(Listing listing) {
        return FUTURE_TRANSACTION + listing.subvolumes().size();
    }

    private static Listing changed(Listing listing, Stream<ListedSubvolume> all, Stream<PartialTransfer> partials) {
        return new Listing(
                Listing.Kind.DIRECTORY,
                all.toList(),
                listing.siblings(),
                partials.toList(),
                listing.freeBytes(),
                listing.directoryId(),
                listing.diskFailed(),
                listing.placement());
    }
}
