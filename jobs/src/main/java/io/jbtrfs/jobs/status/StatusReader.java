package io.jbtrfs.jobs.status;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.MissingPaths;
import io.jbtrfs.jobs.NestedSubvolumes;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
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
    private final State state;
    private final List<RunEvent.Warning> warnings = new ArrayList<>();

    private record Source(
            @Nullable Listing listing, @Nullable IOException error, List<String> uncoveredNested) {}

    StatusReader(Configuration configuration, EndpointOpener endpoints, ZonedDateTime now, State state) {
        this.configuration = configuration;
        this.endpoints = endpoints;
        this.zone = now.getZone();
        this.now = now.toInstant();
        this.state = state;
    }

    Status read(List<Job> jobs, Optional<String> stateFault) {
        stateFault.map(RunEvent.Warning::new).ifPresent(warnings::add);
        return status(
                jobs.stream().map(job -> ofJob(job, readSource(job), true)).toList());
    }

    Status afterRun(Map<Job, Listing> sources) {
        return status(configuration.jobs().stream()
                .map(job -> {
                    Listing listing = sources.get(job);
                    return ofJob(job, listing == null ? readSource(job) : new Source(listing, null, List.of()), false);
                })
                .toList());
    }

    private Status status(List<Status.OfJob> jobs) {
        return new Status(now, jobs, List.copyOf(warnings));
    }

    private Source readSource(Job job) {
        try (Endpoint source = endpoints.open(job.snapshots().location(), job.connection())) {
            Listing listing = source.list().requireDirectory(source.location()).requirePresent(source.location());
            List<String> nested = job.subvolume() != null
                    ? NestedSubvolumes.warnings(
                            configuration,
                            job,
                            job.subvolume(),
                            Facets.snapshotsOf(source)
                                    .describe(job.subvolume().location().path()))
                    : List.of();
            return new Source(listing, null, nested);
        } catch (IOException e) {
            return new Source(null, MissingPaths.explain(job.whyMissing().stream(), e), List.of());
        }
    }

    private Status.OfJob ofJob(Job job, Source source, boolean askTargets) {
        JobScope scope = new JobScope(job, configuration, zone);
        Listing listing = source.listing();
        List<ListedSubvolume> replicated = listing == null ? null : scope.replicated(listing);
        DatedSnapshot newest = replicated == null
                ? null
                : DatedSnapshot.newest(replicated.stream().map(scope::withTime), now)
                        .orElse(null);
        JobRecord last = state.lastRun(job).orElse(null);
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
                        .map(target -> ofTarget(job, target, scope, replicated, askTargets))
                        .toList());
    }

    private Status.OfTarget ofTarget(
            Job job, Target target, JobScope scope, @Nullable List<ListedSubvolume> replicated, boolean ask) {
        TargetRecord record = state.latest(State.JobTarget.of(job, target)).orElse(null);
        IOException error = null;
        DiskHealth disk = state.disks().get(State.JobTarget.of(job, target));
        if (ask) {
            try (Endpoint endpoint =
                    endpoints.open(target.location(), target.options().connection())) {
                Listing listing = endpoint.list().requireDirectory(endpoint.location());
                record = TargetRecord.of(scope, replicated == null ? List.of() : replicated, listing, now);
                disk = healthOf(endpoint, job);
            } catch (IOException e) {
                error = MissingPaths.explain(target.place().whyMissing().stream(), e);
            }
        } else if (record == null || record.away()) {
            error = new IOException("the last run did not reach it");
        }
        if (record == null) {
            return new Status.OfTarget(target, error, null, null, null, null, null, disk, target.maxAge() != null);
        }
        DatedSnapshot newest =
                DatedSnapshot.newest(Stream.ofNullable(record.newest()), now).orElse(null);
        Long behind = replicated == null ? null : behind(scope, replicated, record);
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
            return Facets.healthOf(target);
        } catch (IOException e) {
            warnings.add(RunEvent.Warning.unknownDiskHealth(job.name() + ": " + target.location() + ": ", e));
            return null;
        }
    }

    private static long behind(JobScope scope, List<ListedSubvolume> replicated, TargetRecord record) {
        Map<Bytes, Long> bySeries = new HashMap<>();
        for (ListedSubvolume snapshot : replicated) {
            if (record.shared().contains(snapshot.streamUuid())) {
                bySeries.remove(scope.seriesOf(snapshot));
            } else {
                bySeries.merge(scope.seriesOf(snapshot), 1L, Long::sum);
            }
        }
        return bySeries.values().stream().mapToLong(Long::longValue).sum();
    }

    /** A copy of a subvolume that has not changed is as fresh as the last run that found it so. */
    private boolean isStale(Job job, @Nullable DatedSnapshot newest, boolean upToDate, @Nullable Duration maxAge) {
        if (maxAge == null || newest == null) {
            return maxAge != null;
        }
        JobRecord last = state.lastRun(job).orElse(null);
        boolean confirmed = upToDate
                && last != null
                && last.unchanged()
                && Duration.between(last.lastRun(), now).abs().compareTo(maxAge) <= 0;
        return newest.age(now).compareTo(maxAge) > 0 && !confirmed;
    }
}
