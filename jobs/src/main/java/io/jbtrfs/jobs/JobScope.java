package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import io.jbtrfs.replication.retention.Retention;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Tells which snapshots a job replicates and prunes, and what their replicas are called. */
public final class JobScope {
    private final Job job;
    private final ZoneId zone;
    private final Set<Bytes> otherJobsSeries;
    /** Each transfer of a backlog asks about every name again. */
    private final Map<Name, Optional<DatedName>> parsed = new ConcurrentHashMap<>();

    public JobScope(Job job, Configuration configuration, ZoneId zone) {
        this.job = job;
        this.zone = zone;
        this.otherJobsSeries = configuration.jobs().stream()
                .filter(other -> job.anySeries() && other.snapshots().isSame(job.snapshots()))
                .map(Job::series)
                .collect(Collectors.toSet());
    }

    public Job job() {
        return job;
    }

    /** Whether the job replicates a snapshot of its source. */
    public boolean replicates(ListedSubvolume snapshot) {
        if (snapshot.number().isPresent()) {
            return job.subvolume() == null;
        }
        return owns(snapshot) || (job.anySeries() && !otherJobsSeries.contains(seriesOf(snapshot)));
    }

    /** Whether it bears the job's own name. Nothing else in a source is ever pruned. */
    public boolean owns(ListedSubvolume snapshot) {
        return snapshot.number().isEmpty() && seriesOf(snapshot).equals(job.series());
    }

    public List<ListedSubvolume> replicated(Listing source) {
        return source.snapshots().stream()
                .filter(this::replicates)
                .sorted(Comparator.comparing(ListedSubvolume::subvolume, Retention.ARRIVAL))
                .toList();
    }

    /** Tells the subvolumes of a target that are in the series of these snapshots, whoever has sent them. */
    public Predicate<ListedSubvolume> replicasOf(List<ListedSubvolume> replicated) {
        Set<Bytes> series = replicated.stream().map(this::seriesOf).collect(Collectors.toCollection(HashSet::new));
        series.remove(Bytes.EMPTY);
        return replica -> replica.number().isEmpty() && series.contains(seriesOf(replica));
    }

    /** Snapper's snapshots get a dated name, so that policies apply to them. Their number takes the counter's place. */
    public Name replicaName(ListedSubvolume snapshot) {
        String number = snapshot.number().map(Name::toString).orElse("");
        if (number.isEmpty() || !number.matches("\\d{1,12}")) {
            return snapshot.name();
        }
        ZonedDateTime taken = madeAt(snapshot).atZone(zone);
        Name plain = DatedName.next(job.series(), job.stampFormat(), taken, List.of());
        return Name.of(plain.bytes().toLosslessText() + "_" + number);
    }

    public Optional<DatedName> dated(ListedSubvolume snapshot) {
        return parsed.computeIfAbsent(replicaName(snapshot), name -> DatedName.parse(name, zone));
    }

    /** Empty for all the names that have no date. */
    public Bytes seriesOf(ListedSubvolume snapshot) {
        return dated(snapshot).map(DatedName::series).orElse(Bytes.EMPTY);
    }

    /** The snapshots by series, each in the given order. */
    public Map<Bytes, List<ListedSubvolume>> bySeries(List<ListedSubvolume> snapshots) {
        return snapshots.stream().collect(Collectors.groupingBy(this::seriesOf, TreeMap::new, Collectors.toList()));
    }

    /** The time in its name, or else when it was made. */
    public DatedSnapshot withTime(ListedSubvolume snapshot) {
        return new DatedSnapshot(
                snapshot.name(), dated(snapshot).map(DatedName::time).orElseGet(() -> madeAt(snapshot)));
    }

    private static Instant madeAt(ListedSubvolume snapshot) {
        long endOfYear9999 = 253_402_000_000L;
        return Instant.ofEpochSecond(Math.clamp(snapshot.subvolume().otime().seconds(), 0, endOfYear9999));
    }
}
