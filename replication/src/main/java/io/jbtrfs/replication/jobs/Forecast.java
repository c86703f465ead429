package io.jbtrfs.replication.jobs;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.Listing;
import io.jbtrfs.transport.archive.ArchiveLink;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Listings as they will be once a snapshot has been taken or has arrived, without asking again. */
final class Forecast {
    private Forecast() {}

    static Listed snapshot(Listing source, Name name) {
        return newcomer(source, name, null);
    }

    /** Makes the newcomer in an archive depend on its parent. */
    static Listing withLastLinkedTo(Listing listing, @Nullable Listed parent) {
        List<Listed> all = new ArrayList<>(listing.subvolumes());
        Listed last = all.removeLast();
        UUID parentUuid = parent == null ? null : TargetRecord.uuid(parent);
        all.add(new Listed(
                last.path(), last.subvolume(), false, new ArchiveLink(parentUuid, 0, false, null, null, null, null)));
        return new Listing(
                listing.kind(), all, listing.siblings(), List.of(), listing.freeBytes(), listing.directoryId());
    }

    static Listing with(Listing listing, Listed added) {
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

    static Listing withReplica(Listing target, Listed original, Name name) {
        return with(target, newcomer(target, name, original.subvolume()));
    }

    private static Listed newcomer(Listing listing, Name name, @Nullable Subvolume original) {
        long last = Long.MAX_VALUE / 2 + listing.subvolumes().size();
        Timestamp time = original == null ? Timestamp.ZERO : original.otime();
        Subvolume.Receipt receipt =
                original == null ? null : new Subvolume.Receipt(original.streamUuid(), original.ctransid(), last, time);
        Subvolume subvolume = new Subvolume(
                new HostPath(name.bytes()), name, last, UUID.randomUUID(), null, true, last, last, last, time, receipt);
        return new Listed(BytePath.of(name), subvolume, false);
    }
}
