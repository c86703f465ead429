package io.jbtrfs.replication.retention;

import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides which snapshots of a directory stay. A snapshot goes only when no rule keeps it. */
public final class Retention {
    /** The order in which a directory got its subvolumes. It comes from transaction numbers, so no clock affects it. */
    public static final Comparator<Subvolume> ARRIVAL = Comparator.<Subvolume>comparingLong(subvolume -> {
                Subvolume.Receipt receipt = subvolume.receipt();
                return receipt == null ? subvolume.otransid() : receipt.rtransid();
            })
            .thenComparingLong(Subvolume::id);

    /** A longer silence may be a clock that jumped forwards. */
    public static final Duration LONGEST_SILENCE = Duration.ofDays(30);

    private final Policy policy;
    private final ZonedDateTime now;

    public Retention(Policy policy, ZonedDateTime now) {
        this.policy = policy;
        this.now = now;
    }

    /**
     * A verdict for each subvolume, in the given order.
     *
     * @param doubtedSince if set, the clock is in doubt: what the policy would have kept at that time stays too
     */
    public List<Verdict> judge(List<Subvolume> directory, @Nullable Instant doubtedSince) {
        Map<Name, String> reasons = new HashMap<>();
        for (List<Schedule.Candidate> series : seriesOf(entries(directory))) {
            reasons.putAll(Schedule.kept(series, policy, now));
            keepNewest(series, reasons);
            if (doubtedSince != null) {
                keptAt(doubtedSince, series).forEach(name -> reasons.putIfAbsent(name, "the clock may have jumped"));
            }
        }
        return directory.stream()
                .map(subvolume -> new Verdict(subvolume, reasonFor(subvolume, reasons)))
                .toList();
    }

    /** Those of the offered names that the policy would keep, were they to arrive in the directory now. */
    public Set<Name> worthSending(List<Name> offered, List<Subvolume> directory) {
        Set<Name> worthwhile = new HashSet<>(offered);
        List<Schedule.Candidate> entries = entries(directory);
        Set<Name> present = directory.stream().map(Subvolume::name).collect(Collectors.toSet());
        for (Name name : offered) {
            if (!present.contains(name)) {
                DatedName.parse(name, now.getZone())
                        .ifPresent(dated -> entries.add(new Schedule.Candidate(dated, directory.size(), true)));
            }
        }
        // Names from the future always stay, and must not pass for the latest: nothing else would ever be sent.
        entries.removeIf(this::isInFuture);
        for (List<Schedule.Candidate> series : seriesOf(entries)) {
            Set<Name> kept = Schedule.kept(series, policy, now).keySet();
            series.stream()
                    .map(entry -> entry.name().name())
                    .filter(name -> !kept.contains(name))
                    .forEach(worthwhile::remove);
        }
        return worthwhile;
    }

    /**
     * The date of the newest snapshot, if by this clock that was so long ago that the clock may be wrong. A directory
     * that was filled only lately, with whatever names, is no sign of that.
     */
    public static Optional<Instant> silentSince(List<Subvolume> snapshots, ZonedDateTime now) {
        Instant limit = now.toInstant().minus(LONGEST_SILENCE);
        boolean filledLately =
                snapshots.stream().allMatch(snapshot -> snapshot.otime().seconds() >= limit.getEpochSecond());
        return snapshots.stream()
                .flatMap(snapshot -> DatedName.parse(snapshot.name(), now.getZone()).stream())
                .filter(name -> SnapshotAge.hoursOld(name, now) >= 0)
                .map(DatedName::time)
                .max(Comparator.naturalOrder())
                .filter(newest -> newest.isBefore(limit) && !filledLately);
    }

    /** What the policy kept at a time, and all that has come since. */
    private Set<Name> keptAt(Instant time, List<Schedule.Candidate> series) {
        Map<Boolean, List<Schedule.Candidate>> later = series.stream()
                .collect(Collectors.partitioningBy(one -> one.name().time().isAfter(time)));
        Set<Name> kept =
                new HashSet<>(Schedule.kept(later.getOrDefault(false, List.of()), policy, time.atZone(now.getZone()))
                        .keySet());
        later.getOrDefault(true, List.of()).forEach(one -> kept.add(one.name().name()));
        return kept;
    }

    /** Whatever the policy and the clock say, a series keeps its newest snapshot, in each sense of the word. */
    private void keepNewest(List<Schedule.Candidate> series, Map<Name, String> reasons) {
        Comparator<Schedule.Candidate> byDate = Comparator.comparing(Schedule.Candidate::name);
        reasons.putIfAbsent(Collections.max(series, byDate).name().name(), "the newest");

        // The sender's next transfer builds on this one, even if its clock went back.
        Schedule.Candidate last = Collections.max(series, Comparator.comparingLong(Schedule.Candidate::arrival));
        if (last.received()) {
            reasons.putIfAbsent(last.name().name(), "the last to arrive");
        }

        series.stream()
                .filter(entry -> !isInFuture(entry))
                .max(byDate)
                .filter(newest ->
                        series.stream().anyMatch(other -> isInFuture(other) && other.arrival() < newest.arrival()))
                .ifPresent(newest -> reasons.putIfAbsent(newest.name().name(), "the newest with a possible date"));
    }

    private @Nullable String reasonFor(Subvolume subvolume, Map<Name, String> reasons) {
        if (DatedName.parse(subvolume.name(), now.getZone()).isEmpty()) {
            return "not a dated name";
        }
        return subvolume.readOnly() ? reasons.get(subvolume.name()) : "writable";
    }

    private boolean isInFuture(Schedule.Candidate entry) {
        return SnapshotAge.hoursOld(entry.name(), now) < 0;
    }

    private List<Schedule.Candidate> entries(List<Subvolume> directory) {
        List<Schedule.Candidate> entries = new ArrayList<>();
        for (Subvolume snapshot :
                directory.stream().filter(Subvolume::readOnly).sorted(ARRIVAL).toList()) {
            DatedName.parse(snapshot.name(), now.getZone())
                    .ifPresent(name ->
                            entries.add(new Schedule.Candidate(name, entries.size(), snapshot.receipt() != null)));
        }
        return entries;
    }

    private static Collection<List<Schedule.Candidate>> seriesOf(List<Schedule.Candidate> entries) {
        return entries.stream()
                .collect(Collectors.groupingBy(entry -> entry.name().series()))
                .values();
    }
}
