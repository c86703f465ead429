package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Listings as they will be once a snapshot has been taken or has arrived, without asking again. */
final class Forecast {
    private Forecast() {}

    static ListedSubvolume snapshot(Listing source, Name name) {
        return newcomer(source, name, null);
    }

    /** Makes the newcomer in an archive depend on its parent. */
    static Listing withLastLinkedTo(Listing listing, @Nullable ListedSubvolume parent) {
        List<ListedSubvolume> all = new ArrayList<>(listing.subvolumes());
        ListedSubvolume last = all.removeLast();
        UUID parentUuid = parent == null ? null : TargetRecord.uuid(parent);
        all.add(new ListedSubvolume(last.path(), last.subvolume(), false, StoredForm.needing(parentUuid)));
        return new Listing(
                listing.kind(), all, listing.siblings(), List.of(), listing.freeBytes(), listing.directoryId());
    }

    static Listing with(Listing listing, ListedSubvolume added) {
        return new Listing(
                Listing.Kind.DIRECTORY,
                Stream.concat(listing.subvolumes().stream(), Stream.of(added)).toList(),
                listing.siblings(),
                listing.partialTransfers().stream()
                        .filter(partial -> !partial.identity().uuid().equals(TargetRecord.uuid(added)))
                        .toList(),
                listing.freeBytes(),
                listing.directoryId());
    }

    static Listing withReplica(Listing target, ListedSubvolume original, Name name) {
        return with(target, newcomer(target, name, original.subvolume()));
    }

    private static ListedSubvolume newcomer(Listing listing, Name name, @Nullable Subvolume original) {
        long last = Long.MAX_VALUE / 2 + listing.subvolumes().size();
        Timestamp time = original == null ? Timestamp.ZERO : original.otime();
        Subvolume.Receipt receipt =
                original == null ? null : new Subvolume.Receipt(original.streamUuid(), original.ctransid(), last, time);
        Subvolume subvolume = new Subvolume(
                new HostPath(name.bytes()), name, last, UUID.randomUUID(), null, true, last, last, last, time, receipt);
        return new ListedSubvolume(BytePath.of(name), subvolume, false);
    }
}
