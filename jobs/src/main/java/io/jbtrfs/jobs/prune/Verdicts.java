package io.jbtrfs.jobs.prune;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.Histories;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.Lineage;
import io.jbtrfs.replication.retention.DatedName;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Retention;
import io.jbtrfs.replication.retention.Verdict;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Judges the snapshots of one directory by a policy and by what its listing shows. It knows nothing of jobs. */
public final class Verdicts {
    private Verdicts() {}

    /** The subvolumes that retention looks at. Snapper prunes its own, and broken chains are left to their owner. */
    public static List<Subvolume> candidates(Listing listing) {
        return candidates(listing, _ -> true);
    }

    public static List<Subvolume> candidates(Listing listing, Predicate<ListedSubvolume> among) {
        return listing.subvolumes().stream()
                .filter(among)
                // A snapshot that cannot be restored must not take a sound one's place in a policy.
                .filter(one -> one.number().isEmpty() && one.stored().fault() == null)
                .map(ListedSubvolume::subvolume)
                .toList();
    }

    /** The verdicts on every series, in an order in which they can be carried out. Each history is judged alone. */
    public static List<Verdict> of(Listing listing, Policy policy, ZonedDateTime now, @Nullable Instant doubtedSince) {
        Map<Subvolume, Verdict> verdicts = new HashMap<>();
        for (Set<ListedSubvolume> history : histories(listing, now.getZone())) {
            ignoringChains(listing, history::contains, policy, now, doubtedSince)
                    .forEach(verdict -> verdicts.put(verdict.snapshot(), verdict));
        }
        return ChainPruning.respectingChains(
                listing, candidates(listing).stream().map(verdicts::get).toList());
    }

    /** The first history of every series, then the second of those that have one, and so on. */
    public static List<Set<ListedSubvolume>> histories(Listing listing, ZoneId zone) {
        Lineage lineage = new Lineage(listing.subvolumes());
        List<Set<ListedSubvolume>> all = new ArrayList<>(List.of(new HashSet<>()));
        listing.subvolumes().stream()
                .sorted(Comparator.comparing(ListedSubvolume::subvolume, Retention.ARRIVAL))
                .collect(Collectors.groupingBy(one -> DatedName.parse(one.name(), zone)
                        .map(DatedName::series)
                        .orElse(one.name().bytes())))
                .values()
                .forEach(series -> {
                    List<List<ListedSubvolume>> histories = Histories.of(series, lineage);
                    for (int i = 0; i < histories.size(); i++) {
                        if (i == all.size()) {
                            all.add(new HashSet<>());
                        }
                        all.get(i).addAll(histories.get(i));
                    }
                });
        return all;
    }

    /** The policy's verdicts on some of the snapshots, with edited replicas and the parents of partial transfers spared. */
    static List<Verdict> ignoringChains(
            Listing listing,
            Predicate<ListedSubvolume> among,
            Policy policy,
            ZonedDateTime now,
            @Nullable Instant doubtedSince) {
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
                .judge(candidates(listing, among), doubtedSince).stream()
                        .map(verdict ->
                                verdict.orKept(spared.get(verdict.snapshot().uuid())))
                        .toList();
    }
}
