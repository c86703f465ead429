package io.jbtrfs.jobs.prune;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Retention;
import io.jbtrfs.replication.retention.Verdict;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Judges the snapshots of one directory by a policy and by what its listing shows. It knows nothing of jobs. */
public final class Verdicts {
    private Verdicts() {}

    /** The subvolumes that retention looks at. Snapper prunes its own, and broken chains are left to their owner. */
    public static List<Subvolume> candidates(Listing listing) {
        return listing.subvolumes().stream()
                // A snapshot that cannot be restored must not take a sound one's place in a policy.
                .filter(one -> one.number().isEmpty() && one.stored().fault() == null)
                .map(ListedSubvolume::subvolume)
                .toList();
    }

    /** The verdicts on every series, in an order in which they can be carried out. */
    public static List<Verdict> of(Listing listing, Policy policy, ZonedDateTime now, @Nullable Instant doubtedSince) {
        return ChainPruning.respectingChains(listing, ignoringChains(listing, policy, now, doubtedSince));
    }

    /** The policy's verdicts, with edited replicas and the parents of partial transfers spared. */
    static List<Verdict> ignoringChains(
            Listing listing, Policy policy, ZonedDateTime now, @Nullable Instant doubtedSince) {
        Map<UUID, String> spared = new HashMap<>();
        for (ListedSubvolume listed : listing.subvolumes()) {
            if (listed.edited()) {
                spared.put(listed.subvolume().uuid(), "changed after it was received");
            } else if (listing.partialTransfers().stream()
                    .anyMatch(partial ->
                            listed.streamUuid().equals(partial.identity().parentUuid()))) {
                spared.put(listed.subvolume().uuid(), "a partial transfer needs it");
            }
        }
        return new Retention(policy, now)
                .judge(candidates(listing), doubtedSince).stream()
                        .map(verdict ->
                                verdict.orKept(spared.get(verdict.snapshot().uuid())))
                        .toList();
    }
}
