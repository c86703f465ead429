package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What runs remember. Losing it is safe: then all snapshots stay for as long as a target is away. */
final class State {
    /** How long a disk is waited for after another has taken its place. */
    private static final Duration ROTATION = Duration.ofDays(90);

    /** The location is in its printed form. */
    record Link(String job, String location) {
        static Link of(Job job, Target target) {
            return new Link(job.name(), target.location().toString());
        }
    }

    final Map<String, JobRecord> jobs = new LinkedHashMap<>();
    /** For each, the disks that were seen there, the latest last. */
    final Map<Link, List<TargetRecord>> targets = new LinkedHashMap<>();

    /** The disk under each target, when it was last seen. */
    final Map<Link, DiskHealth> disks = new LinkedHashMap<>();

    List<TargetRecord> records(Job job, Target target) {
        return targets.getOrDefault(Link.of(job, target), List.of());
    }

    Optional<TargetRecord> latest(Job job, Target target) {
        return records(job, target).reversed().stream().findFirst();
    }

    void put(Job job, Target target, TargetRecord record) {
        Stream<TargetRecord> otherDisks = records(job, target).stream()
                // A directory that its first transfer creates has no identity until then.
                .filter(other -> !other.directory().isEmpty())
                .filter(other -> !other.directory().equals(record.directory())
                        && !(other.shared().isEmpty() && other.needed().isEmpty())
                        && other.seen().plus(ROTATION).isAfter(record.seen()));
        targets.put(
                Link.of(job, target),
                Stream.concat(otherDisks, Stream.of(record)).toList());
    }
}
