package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/**
 * What runs remember. Losing it is safe: then more snapshots and replicas stay than need to.
 *
 * @param jobs by name
 * @param targets for each, the disks that were seen there, the latest last
 * @param disks the health of the disk under each target, when it was last seen
 */
public record State(
        Map<String, JobRecord> jobs, Map<JobTarget, List<TargetRecord>> targets, Map<JobTarget, DiskHealth> disks) {
    public static final State EMPTY = new State(Map.of(), Map.of(), Map.of());

    /** How long a disk is waited for after another has taken its place. */
    private static final Duration ROTATION = Duration.ofDays(90);

    /** How long its replicas are still known to be the job's own, should it come back. */
    private static final Duration MEMORY = Duration.ofDays(5 * 365);

    /** One target of one job. The location is in its printed form. */
    public record JobTarget(String job, String location) {
        public static JobTarget of(Job job, Target target) {
            return new JobTarget(job.name(), target.location().toString());
        }
    }

    /** The maps keep their order, so that the file does. */
    public State {
        jobs = Collections.unmodifiableMap(new LinkedHashMap<>(jobs));
        targets = Collections.unmodifiableMap(new LinkedHashMap<>(targets));
        disks = Collections.unmodifiableMap(new LinkedHashMap<>(disks));
    }

    public Optional<JobRecord> lastRun(Job job) {
        return Optional.ofNullable(jobs.get(job.name()));
    }

    public List<TargetRecord> records(JobTarget link) {
        return targets.getOrDefault(link, List.of());
    }

    /** Those of all of a job's targets, also of ones that it no longer has. */
    public List<TargetRecord> recordsOf(String job) {
        return targets.entrySet().stream()
                .filter(entry -> entry.getKey().job().equals(job))
                .flatMap(entry -> entry.getValue().stream())
                .toList();
    }

    /** Whether any of a job's snapshots is on record as having reached a target. */
    public boolean hasReplicated(Job job) {
        return recordsOf(job.name()).stream()
                .flatMap(TargetRecord::own)
                .findAny()
                .isPresent();
    }

    public Optional<TargetRecord> latest(JobTarget link) {
        return records(link).reversed().stream().findFirst();
    }

    public State with(Job job, JobRecord record) {
        return new State(put(jobs, job.name(), record), targets, disks);
    }

    /** Replaces the record of the same disk, and keeps those of others that may come back. */
    public State with(JobTarget link, TargetRecord record) {
        // The time of a disk that is away is an old one, and may be from a wrong clock.
        boolean timeIsSure = !record.away()
                && Optional.ofNullable(jobs.get(link.job()))
                        .map(JobRecord::doubt)
                        .isEmpty();
        BiPredicate<TargetRecord, Duration> isOlder =
                (other, limit) -> timeIsSure && !other.seen().plus(limit).isAfter(record.seen());
        Stream<TargetRecord> otherDisks = records(link).stream()
                // A directory that its first transfer creates has no identity until then.
                .filter(other -> !other.directory().isEmpty())
                .filter(other -> !other.directory().equals(record.directory()) && !isOlder.test(other, MEMORY))
                .map(other -> isOlder.test(other, ROTATION) ? other.needingNothing() : other)
                .filter(other -> other.own().findAny().isPresent());
        List<TargetRecord> all = Stream.concat(otherDisks, Stream.of(record)).toList();
        return new State(jobs, put(targets, link, all), disks);
    }

    public State with(JobTarget link, DiskHealth disk) {
        return new State(jobs, targets, put(disks, link, disk));
    }

    private static <K, V> Map<K, V> put(Map<K, V> map, K key, V value) {
        Map<K, V> copy = new LinkedHashMap<>(map);
        copy.put(key, value);
        return copy;
    }
}
