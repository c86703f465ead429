package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.jobs.Histories;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.Lineage;
import io.jbtrfs.replication.retention.Retention;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Works out which replicas on a target are one job's own. A name proves nothing, since another machine may use the same.
 * A replica is proven by its UUID, or inherited: it is one of the earlier replicas that a proven one was built up from.
 *
 * @param offered the stream UUIDs of the snapshots that the job replicates
 * @param recorded what earlier runs knew of this directory
 * @param ownElsewhere what they knew of others. It may have been inherited there, so it counts only where nothing
 *     here tells.
 * @param upgrading whether the state has this directory from a release that kept no such record
 */
record OwnershipRules(
        JobScope scope,
        Set<UUID> offered,
        SourceView source,
        Ownership recorded,
        Set<UUID> ownElsewhere,
        boolean upgrading) {
    /** The stream UUIDs of the job's own among all that a target holds. */
    Set<UUID> ownAmong(List<ListedSubvolume> all) {
        Lineage lineage = new Lineage(all);
        Set<UUID> own = all.stream()
                .filter(this::isProven)
                .map(ListedSubvolume::streamUuid)
                .collect(Collectors.toCollection(HashSet::new));
        List<ListedSubvolume> byArrival = all.stream()
                .sorted(Comparator.comparing(ListedSubvolume::subvolume, Retention.ARRIVAL))
                .toList();
        for (List<ListedSubvolume> series : scope.bySeries(byArrival).values()) {
            series.stream()
                    .collect(Collectors.groupingBy(lineage::family))
                    .values()
                    .forEach(family -> inherited(family, all).forEach(one -> own.add(one.streamUuid())));
            if (upgrading && Histories.of(series, lineage).size() == 1) {
                addPredecessors(series, own);
            }
        }
        return own;
    }

    private boolean isProven(ListedSubvolume replica) {
        UUID uuid = replica.streamUuid();
        return offered.contains(uuid) || source.restoredFrom().contains(uuid) || recorded.owns(replica);
    }

    /** A family has all that were received one on another, also by a machine that was cloned from this one. */
    private List<ListedSubvolume> inherited(List<ListedSubvolume> family, List<ListedSubvolume> all) {
        int lastProven = lastIndex(family, this::isProven);
        Predicate<ListedSubvolume> maybeOurs = one -> !recorded.others().contains(one.streamUuid());
        if (lastProven < 0) {
            return family.stream()
                    .filter(maybeOurs.and(one -> ownElsewhere.contains(one.streamUuid())))
                    .toList();
        }
        BitSet doubtful = offOurLine(family, lastProven);
        if (isJustRestoredFrom(family.get(lastProven), all)) {
            // A job that ran before the restore has taken the history of what was restored for another's.
            boolean newcomer = family.stream().noneMatch(recorded::owns);
            boolean alone = family.stream().allMatch(maybeOurs);
            // What came later is the lost machine's too. In case that lives on, its newest is left to it.
            return IntStream.range(0, Math.max(lastProven, family.size() - 1))
                    .filter(i -> doubtful.get(i) ? alone : newcomer || maybeOurs.test(family.get(i)))
                    .mapToObj(family::get)
                    .toList();
        }
        return IntStream.range(0, lastProven)
                .filter(i -> !doubtful.get(i))
                .mapToObj(family::get)
                .filter(maybeOurs)
                .toList();
    }

    /** Whether the job's subvolume was made from this replica, and has added nothing to the target yet. */
    private boolean isJustRestoredFrom(ListedSubvolume replica, List<ListedSubvolume> all) {
        return source.restoredFrom().contains(replica.streamUuid())
                && !recorded.owns(replica)
                && all.stream().noneMatch(one -> source.sinceRestore().contains(one.streamUuid()));
    }

    /**
     * The side branches: those that our own line of parents passes over or that came after it, and the parents that they
     * alone have. Where a branch grew by turns with our line, a clone is at work, and nothing off that line is certain.
     */
    private BitSet offOurLine(List<ListedSubvolume> family, int lastProven) {
        Map<UUID, Integer> places = new HashMap<>();
        IntStream.range(0, family.size())
                .forEach(i -> places.putIfAbsent(family.get(i).subvolume().uuid(), i));
        int[] parents = IntStream.range(0, family.size())
                .map(i -> places.getOrDefault(family.get(i).subvolume().parentUuid(), i))
                .toArray();
        BitSet line = new BitSet();
        BitSet branches = new BitSet();
        branches.set(lastProven + 1, family.size());
        // A parent has arrived before its child, so one pass from the newest will do.
        for (int i = family.size() - 1; i >= 0; i--) {
            if (line.get(i) || isProven(family.get(i))) {
                branches.set(Math.min(parents[i] + 1, i), i);
                branches.clear(i);
                line.set(i);
                line.set(parents[i]);
            } else if (branches.get(i)) {
                branches.set(parents[i]);
            }
        }
        if (branches.stream().noneMatch(i -> branches.get(parents[i]) && line.previousSetBit(i) > parents[i])) {
            return branches;
        }
        line.flip(0, family.size());
        return line;
    }

    /**
     * That release pruned the whole series, and left no origins in an archive. Where nothing else tells, it was right to as
     * far back as the series reads like one source's history.
     */
    private static void addPredecessors(List<ListedSubvolume> series, Set<UUID> own) {
        long nextTransaction = -1;
        for (ListedSubvolume replica : series.reversed()) {
            Subvolume.Receipt receipt = replica.subvolume().receipt();
            if (receipt != null
                    && (own.contains(receipt.uuid())
                            || (replica.origin() == null && receipt.stransid() <= nextTransaction))) {
                own.add(receipt.uuid());
                nextTransaction = receipt.stransid();
            } else {
                nextTransaction = -1;
            }
        }
    }

    private static int lastIndex(List<ListedSubvolume> family, Predicate<ListedSubvolume> wanted) {
        return IntStream.range(0, family.size())
                .filter(i -> wanted.test(family.get(i)))
                .max()
                .orElse(-1);
    }
}
