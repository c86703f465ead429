package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.model.Subvolume;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a job's source shows that bears on its targets.
 *
 * @param replicated the snapshots that the job replicates, oldest first
 * @param restoredFrom the stream UUIDs of the replicas that the job's subvolume was made from
 * @param sinceRestore those of the snapshots that were taken of it
 */
public record SourceView(
        List<ListedSubvolume> replicated, Set<UUID> restoredFrom, Set<UUID> sinceRestore, Placement placement) {
    /** Of a source that is away. */
    public static final SourceView UNKNOWN = new SourceView(List.of(), Set.of(), Set.of(), Placement.UNKNOWN);

    public static SourceView of(JobScope scope, Listing listing, @Nullable Subvolume live) {
        Set<UUID> restoredFrom = new HashSet<>();
        if (live != null) {
            Optional.ofNullable(live.receivedUuid()).ifPresent(restoredFrom::add);
            listing.subvolumes().stream()
                    .map(ListedSubvolume::subvolume)
                    .filter(one -> one.uuid().equals(live.parentUuid()) && one.receipt() != null)
                    .forEach(one -> restoredFrom.add(one.streamUuid()));
        }
        Set<UUID> sinceRestore = ListedSubvolume.streamUuids(listing.subvolumes().stream()
                .filter(one ->
                        live != null && live.uuid().equals(one.subvolume().parentUuid())));
        return new SourceView(scope.replicated(listing), restoredFrom, sinceRestore, listing.placement());
    }
}
