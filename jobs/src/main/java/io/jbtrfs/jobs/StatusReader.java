package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Derives a {@link Status} from the snapshots themselves, and from the state for what cannot be reached. */
final class StatusReader {
    private final Configuration configuration;
    private final EndpointOpener endpoints;
    private final ZoneId zone;
    private final Instant now;
    private final StateFile stateFile;
    private final List<String> warnings = new ArrayList<>();

    private record Source(
            @Nullable Listing listing, @Nullable String error, List<String> uncoveredNested) {}

    StatusReader(Configuration configuration, EndpointOpener endpoints, ZonedDateTime now, StateFile stateFile) {
        this.configuration = configuration;
        this.endpoints = endpoints;
        this.zone = now.getZone();
        this.now = now.toInstant();
        this.stateFile = stateFile;
    }

    Status read(List<Job> jobs) {
        return status(
                jobs.stream().map(job -> ofJob(job, readSource(job), true)).toList());
    }

    /** Of all jobs, from what a run has just learned. It does not ask the targets again. */
    Status afterRun(Map<Job, Optional<Listing>> listed) {
        return status(configuration.jobs().stream()
                .map(job -> {
                    Listing listing = listed.getOrDefault(job, Optional.empty()).orElse(null);
                    return ofJob(job, listing == null ? readSource(job) : new Source(listing, null, List.of()), false);
                })
                .toList());
    }

    private Status status(List<Status.OfJob> jobs) {
        stateFile.fault().ifPresent(warnings::addFirst);
        return new Status(now, jobs, List.copyOf(warnings));
    }

    private Source readSource(Job job) {
        try (Endpoint source = endpoints.open(job.snapshots().location(), job.connection())) {
            Listing listing = Pruning.listExistingDirectory(source);
            List<String> nested = job.subvolume() != null
                    ? NestedSubvolumes.warnings(
                            configuration,
                            job,
                            job.subvolume(),
                            JobRun.snapshotsOf(source)
                                    .describe(job.subvolume().location().path()))
                    : List.of();
            return new Source(listing, null, nested);
        } catch (IOException e) {
            return new Source(
                    null, job.whyMissing().stream().findFirst().orElse(String.valueOf(e.getMessage())), List.of());
        }
    }

    private Status.OfJob ofJob(Job job, Source source, boolean askTargets) {
        JobScope coverage = new JobScope(job, configuration, zone);
        Listing listing = source.listing();
        List<ListedSubvolume> replicated = listing == null ? null : coverage.replicated(listing);
        DatedSnapshot newest = replicated == null
                ? null
                : DatedSnapshot.newest(replicated.stream().map(coverage::sight), now)
                        .orElse(null);
        JobRecord last = stateFile.state().jobs.get(job.name());
        return new Status.OfJob(
                job,
                source.error(),
                newest,
                listing == null || listing.freeBytes() < 0 ? null : listing.freeBytes(),
                job.targets().isEmpty() && isStale(job, newest, true, job.maxAge()),
                last == null ? null : last.lastRun(),
                last != null && last.failed(),
                source.uncoveredNested(),
                job.targets().stream()
                        .map(target -> ofTarget(job, target, coverage, replicated, askTargets))
                        .toList());
    }

    private Status.OfTarget ofTarget(
            Job job, Target target, JobScope coverage, @Nullable List<ListedSubvolume> replicated, boolean ask) {
        TargetRecord record = stateFile.state().latest(job, target).orElse(null);
        String error = null;
        DiskHealth disk = stateFile.state().disks.get(State.Link.of(job, target));
        if (ask) {
            try (Endpoint endpoint =
                    endpoints.open(target.location(), target.options().connection())) {
                Listing listing = Pruning.listDirectory(endpoint);
                record = TargetRecord.of(coverage, replicated == null ? List.of() : replicated, listing, now);
                disk = healthOf(endpoint, job);
            } catch (IOException e) {
                error = target.place().whyMissing().orElse(String.valueOf(e.getMessage()));
            }
        } else if (record == null || record.away()) {
            error = "the last run did not reach it";
        }
        if (record == null) {
            return new Status.OfTarget(target, error, null, null, null, null, null, disk, target.maxAge() != null);
        }
        DatedSnapshot newest =
                DatedSnapshot.newest(Stream.ofNullable(record.newest()), now).orElse(null);
        Long behind = replicated == null ? null : behind(coverage, replicated, record);
        return new Status.OfTarget(
                target,
                error,
                record.seen(),
                newest,
                behind,
                record.partialTransfers(),
                record.freeBytes() < 0 ? null : record.freeBytes(),
                disk,
                isStale(job, newest, behind != null && behind == 0, target.maxAge()));
    }

    private @Nullable DiskHealth healthOf(Endpoint target, Job job) {
        try {
            return DiskCheck.healthOf(target);
        } catch (IOException e) {
            warnings.add(
                    job.name() + ": " + target.location() + ": cannot tell the health of its disk: " + e.getMessage());
            return null;
        }
    }

    private static long behind(JobScope coverage, List<ListedSubvolume> replicated, TargetRecord record) {
        Map<Bytes, Long> bySeries = new HashMap<>();
        for (ListedSubvolume snapshot : replicated) {
            if (record.shared().contains(TargetRecord.uuid(snapshot))) {
                bySeries.remove(coverage.seriesOf(snapshot));
            } else {
                bySeries.merge(coverage.seriesOf(snapshot), 1L, Long::sum);
            }
        }
        return bySeries.values().stream().mapToLong(Long::longValue).sum();
    }

    /** A copy of a subvolume that has not changed is as fresh as the last run that found it so. */
    private boolean isStale(Job job, @Nullable DatedSnapshot newest, boolean upToDate, @Nullable Duration maxAge) {
        if (maxAge == null || newest == null) {
            return maxAge != null;
        }
        JobRecord last = stateFile.state().jobs.get(job.name());
        boolean confirmed = upToDate
                && last != null
                && last.unchanged()
                && Duration.between(last.lastRun(), now).abs().compareTo(maxAge) <= 0;
        return newest.age(now).compareTo(maxAge) > 0 && !confirmed;
    }
}
