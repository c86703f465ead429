package io.jbtrfs.archive;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.location.ArchiveOptions;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Digests;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Presents an archive's snapshots as the replicas that they stand for. */
record Listings(Store store, Chains chains, ArchiveOptions options) {
    /** With a name, the listing of that one snapshot. Where something must be there, finding nothing makes it absent. */
    Listing of(@Nullable Name only, boolean mustHoldSome) throws IOException {
        Optional<ArchivedSnapshot> unknown = SnapshotRemoval.firstUnknown(chains);
        String recipients = options.recipientsDigest();
        List<ListedSubvolume> named = new ArrayList<>();
        List<ListedSubvolume> others = new ArrayList<>();
        Map<Name, Integer> arrivals = new HashMap<>();
        chains.snapshots().stream()
                .sorted(Comparator.comparing(ArchivedSnapshot::archived))
                .forEachOrdered(snapshot -> arrivals.put(snapshot.name(), arrivals.size() + 1));
        for (ArchivedSnapshot snapshot : chains.snapshots()) {
            Optional<Chains.Break> broken = chains.breakOf(snapshot);
            StoredForm link = new StoredForm(
                    snapshot.parentUuid(),
                    snapshot.size(),
                    snapshot.isEncrypted(),
                    snapshot.damage(),
                    broken.map(Chains.Break::cause).orElse(null),
                    whyNoParent(snapshot, recipients),
                    SnapshotRemoval.obstacle(snapshot, unknown),
                    snapshot.whyNotRead(),
                    broken.filter(one -> !one.proven()).isPresent());
            Subvolume subvolume = subvolume(
                    snapshot, named.size() + others.size() + 1, Objects.requireNonNull(arrivals.get(snapshot.name())));
            (only == null || only.equals(snapshot.name()) ? named : others)
                    .add(new ListedSubvolume(
                            BytePath.of(snapshot.name()),
                            subvolume,
                            false,
                            link,
                            snapshot.manifest() == null
                                    ? null
                                    : snapshot.manifest().origin()));
        }
        Listing.Kind kind = only == null ? Listing.Kind.DIRECTORY : Listing.Kind.SNAPSHOT;
        if (named.isEmpty() && mustHoldSome) {
            kind = Listing.Kind.ABSENT;
        }
        Bytes id = Bytes.copyOf(
                HexFormat.of().parseHex(Digests.sha256(store.filesystemId() + " " + store.location()), 0, 32));
        return new Listing(kind, named, others, List.of(), store.freeBytes(), id, store.hasFailed(), store.placement());
    }

    private @Nullable String whyNoParent(ArchivedSnapshot snapshot, @Nullable String recipients) {
        if (snapshot.description() instanceof ArchivedSnapshot.Btrbk) {
            return "the chain before it is btrbk's";
        }
        // Otherwise the new key could not restore it, or the old one would still be needed.
        return chains.isUnder(snapshot, recipients) ? null : "the recipients have changed";
    }

    /** Its ranks by age and by arrival stand in for the transactions that made and received it. */
    private Subvolume subvolume(ArchivedSnapshot snapshot, long rank, long arrival) {
        Manifest manifest = snapshot.manifest();
        return new Subvolume(
                new HostPath(
                        store.location().resolve(BytePath.of(snapshot.name())).toBytes()),
                snapshot.name(),
                0,
                snapshot.uuid(),
                snapshot.parentUuid(),
                true,
                rank,
                rank,
                rank,
                timestamp(snapshot.created()),
                new Subvolume.Receipt(
                        snapshot.uuid(),
                        manifest == null ? 0 : manifest.transid(),
                        arrival,
                        timestamp(snapshot.archived())));
    }

    private static Timestamp timestamp(Instant time) {
        return new Timestamp(time.getEpochSecond(), time.getNano());
    }
}
