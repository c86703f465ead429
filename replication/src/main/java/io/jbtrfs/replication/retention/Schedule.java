package io.jbtrfs.replication.retention;

import io.jbtrfs.model.Name;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Applies a policy, and nothing else, to one series. {@link Retention} adds the safety rules. */
final class Schedule {
    /** The arrival of a snapshot that was made in place. It competes by its date alone. */
    static final long NATIVE = Long.MIN_VALUE;

    /**
     * @param arrival its place in the order in which the directory got its snapshots
     * @param received whether its date is somebody else's claim
     */
    record Candidate(DatedName name, long arrival, boolean received) {}

    private record Aged(Candidate entry, SnapshotAge age) {}

    private Schedule() {}

    /** The names that stay, each with its reason. */
    static Map<Name, String> kept(List<Candidate> series, Policy policy, ZonedDateTime now) {
        List<Aged> candidates = series.stream()
                .sorted(Comparator.comparing(Candidate::name))
                .map(entry -> new Aged(entry, SnapshotAge.of(entry.name(), policy, now)))
                .toList();
        Map<Name, String> reasons = new HashMap<>();
        for (Aged snapshot : candidates) {
            Name name = snapshot.entry().name().name();
            if (snapshot.age().hours() < 0) {
                reasons.put(name, "dated in the future");
            } else if (meetsMinimum(snapshot.age(), snapshot.equals(candidates.getLast()), policy.minimum())) {
                reasons.put(name, "keep-min " + policy.minimum());
            }
        }
        for (Period period : Period.values()) {
            candidates = firstOfEach(period, candidates);
            for (Aged snapshot : candidates) {
                long age = snapshot.age().in(period);
                if (snapshot.age().hours() >= 0 && policy.tiers().keeps(period, age)) {
                    reasons.put(snapshot.entry().name().name(), period.describeKeeper(age));
                }
            }
        }
        return reasons;
    }

    private static boolean meetsMinimum(SnapshotAge age, boolean latest, Minimum minimum) {
        return switch (minimum) {
            case Minimum.Fixed fixed -> fixed == Minimum.Fixed.ALL || (fixed == Minimum.Fixed.LATEST && latest);
            case Minimum.Within(long count, Period period) -> age.in(period) <= count;
        };
    }

    /**
     * The oldest of each period, oldest period first. A snapshot loses only to one that was made in place or arrived
     * before it, so that nobody can push out a replica by sending another with an earlier date.
     */
    private static List<Aged> firstOfEach(Period period, List<Aged> candidates) {
        Map<Long, Long> earliestArrival = new HashMap<>();
        List<Aged> first = new ArrayList<>();
        for (Aged candidate : candidates) {
            Candidate entry = candidate.entry();
            long age = candidate.age().in(period);
            if (entry.arrival() < earliestArrival.getOrDefault(age, Long.MAX_VALUE)) {
                first.add(candidate);
            }
            earliestArrival.merge(age, entry.received() ? entry.arrival() : NATIVE, Math::min);
        }
        first.sort(Comparator.comparingLong(candidate -> -candidate.age().in(period)));
        return first;
    }
}
