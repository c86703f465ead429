package io.jbtrfs.jobs.status;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.MissingPaths;
import io.jbtrfs.jobs.NestedSubvolumes;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.BareMountPoint;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.SourceView;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.jobs.state.TargetSurvey;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.DiskStoppedException;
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
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Derives a {@link Status} from the snapshots themselves, and from the state for what cannot be reached. */
final class StatusReader {
    private final Configuration configuration;
    private final EndpointOpener endpoints;
    private final ZoneId zone;
    private final Instant now;
    private final State state;
    private final boolean runMayBeUnderWay;
    private final List<RunEvent.Warning> warnings = new ArrayList<>();

    private record Source(
            @Nullable Listing listing,
            @Nullable Subvolume live,
            @Nullable IOException error,
            List<String> uncoveredNested) {}

    StatusReader(
            Configuration configuration,
            EndpointOpener endpoints,
            ZonedDateTime now,
            State state,
            boolean runMayBeUnderWay) {
        this.runMayBeUnderWay = runMayBeUnderWay;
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
                    return ofJob(
                            job, listing == null ? readSource(job) : new Source(listing, null, null, List.of()), false);
                })
                .toList());
    }

    private Status status(List<Status.OfJob> jobs) {
        return new Status(now, jobs, List.copyOf(warnings));
    }

    private Source readSource(Job job) {
        try (Endpoint source = endpoints.open(job.snapshots().location(), job.connection())) {
            Listing listing = source.list().requireDirectory(source.location()).requirePresent(source.location());
            ConfiguredLocation subvolume = job.subvolume();
            if (subvolume == null) {
                return new Source(listing, null, null, List.of());
            }
            LiveSubvolume live =
                    Facets.snapshotsOf(source).describe(subvolume.location().path());
            return new Source(
                    listing, live.subvolume(), null, NestedSubvolumes.warnings(configuration, job, subvolume, live));
        } catch (IOException e) {
            return new Source(null, null, MissingPaths.explain(job.whyMissing().stream(), e), List.of());
        }
    }

    private Status.OfJob ofJob(Job job, Source source, boolean askTargets) {
        JobScope scope = new JobScope(job, configuration, zone);
        Listing listing = source.listing();
        SourceView view = listing == null ? null : SourceView.of(scope, listing, source.live());
        List<ListedSubvolume> replicated = view == null ? List.of() : view.replicated();
        List<Problem> problems = new ArrayList<>();
        if (job.targets().isEmpty()) {
            Map<Bytes, DatedSnapshot> newest = new HashMap<>();
            scope.bySeries(replicated)
                    .forEach((series, snapshots) -> DatedSnapshot.newest(
                                    snapshots.stream().map(scope::withTime), now)
                            .ifPresent(one -> newest.put(series, one)));
            problems.addAll(freshness(job, "snapshot", false, job.maxAge(), true)
                    .problems(newest, expectedSeries(scope, replicated, newest), null));
        } else if (view != null && replicated.isEmpty() && !job.optional() && state.hasReplicated(job)) {
            problems.add(new Problem(
                    Problem.Kind.EMPTY, "it used to have snapshots, and now has none; is its disk mounted?"));
        }
        JobRecord last = state.lastRun(job).orElse(null);
        boolean killed = last != null && last.unfinished() && !runMayBeUnderWay;
        return new Status.OfJob(
                job,
                source.error(),
                DatedSnapshot.newest(replicated.stream().map(scope::withTime), now)
                        .orElse(null),
                listing == null || listing.freeBytes() < 0 ? null : listing.freeBytes(),
                problems,
                last == null ? null : last.lastRun(),
                killed || (last != null && last.failed()),
                source.uncoveredNested(),
                job.targets().stream()
                        .map(target -> ofTarget(job, target, scope, view, askTargets))
                        .toList());
    }

    private Status.OfTarget ofTarget(Job job, Target target, JobScope scope, @Nullable SourceView source, boolean ask) {
        State.JobTarget link = State.JobTarget.of(job, target);
        SourceView view = source == null ? SourceView.UNKNOWN : source;
        TargetRecord record = state.latest(link).orElse(null);
        IOException error = null;
        DiskHealth disk = state.disks().get(link);
        DatedSnapshot ofOthers = null;
        List<Problem> problems = new ArrayList<>();
        if (ask) {
            try (Endpoint endpoint =
                    endpoints.open(target.location(), target.options().connection())) {
                Listing listing = BareMountPoint.refuse(
                        endpoint.list().requireDirectory(endpoint.location()),
                        target,
                        view.placement(),
                        state.records(link));
                TargetSurvey survey = new TargetSurvey(scope, view, state, link, listing, now);
                record = survey.recordOf(listing);
                ofOthers = DatedSnapshot.newest(
                                survey.othersIn(listing).stream().map(scope::withTime), now)
                        .orElse(null);
                disk = healthOf(endpoint, job);
                if (listing.diskFailed()) {
                    problems.add(new Problem(
                            Problem.Kind.DAMAGED,
                            String.valueOf(new DiskStoppedException(target.location()).getMessage())));
                }
            } catch (IOException e) {
                error = MissingPaths.explain(target.place().whyMissing().stream(), e);
                // The commands that a run would begin with may be all that is lacking.
                if (!(e instanceof UnavailableException) && !target.needsPreparing()) {
                    problems.add(new Problem(Problem.Kind.FAILED, "it cannot be used, and that is no network error"));
                }
            }
        } else if (record == null || record.away()) {
            error = new IOException("the last run did not reach it");
        }
        if (record != null && record.defects().newestIsDamaged()) {
            problems.add(new Problem(
                    Problem.Kind.DAMAGED, "the newest replica is damaged or was changed; 'jbtrfs verify' tells more"));
        } else if (target.scrubEvery() != null && disk != null && disk.isDamaged()) {
            problems.add(new Problem(Problem.Kind.DAMAGED, "its disk is damaged, until a scrub finds it clean"));
        }
        Map<Bytes, DatedSnapshot> newest = record == null ? Map.of() : newestOn(record, scope, view);
        Long behind = source == null || record == null ? null : behind(scope, source.replicated(), record);
        problems.addAll(freshness(job, "replica", !target.optional(), target.maxAge(), behind != null && behind == 0)
                .problems(newest, expectedSeries(scope, view.replicated(), newest), ofOthers));
        if (error == null && !target.optional() && behind != null && behind > 0 && hasRunUnrecorded(job, scope, view)) {
            problems.add(new Problem(
                    Problem.Kind.FAILED, "it lacks the newest snapshot, and the state has no run that took it"));
        }
        return new Status.OfTarget(
                target,
                error,
                record == null ? null : record.seen(),
                DatedSnapshot.newest(newest.values().stream(), now).orElse(null),
                behind,
                record == null ? null : record.partialTransfers(),
                record == null || record.freeBytes() < 0 ? null : record.freeBytes(),
                disk,
                problems);
    }

    /** A run that cannot write the state leaves no trace of its failure but its snapshot. */
    private boolean hasRunUnrecorded(Job job, JobScope scope, SourceView source) {
        Instant lastRun = state.lastRun(job).map(JobRecord::lastRun).orElse(Instant.MIN);
        return job.subvolume() != null
                && !runMayBeUnderWay
                && scope.withTime(source.replicated().getLast()).time().isAfter(lastRun);
    }

    /** Release 0.1.0 recorded the newest of one series only, and of the others what was shared. */
    private Map<Bytes, DatedSnapshot> newestOn(TargetRecord record, JobScope scope, SourceView source) {
        Map<Bytes, DatedSnapshot> newest = new TreeMap<>(record.newest());
        source.replicated().stream()
                .filter(one -> record.ownership() == null && record.shared().contains(one.streamUuid()))
                .forEach(one -> newest.putIfAbsent(scope.seriesOf(one), scope.withTime(one)));
        newest.values()
                .removeIf(one -> DatedSnapshot.newest(Stream.of(one), now).isEmpty());
        return newest;
    }

    /**
     * The series that the source has, or if it shows none, those that have copies. Names without a date are no series
     * beside real ones, since one snapshot taken by hand would be stale for ever.
     */
    private static Set<Bytes> expectedSeries(
            JobScope scope, List<ListedSubvolume> replicated, Map<Bytes, DatedSnapshot> copies) {
        Set<Bytes> expected = new TreeSet<>((replicated.isEmpty() ? copies : scope.bySeries(replicated)).keySet());
        if (expected.size() > 1) {
            expected.remove(Bytes.EMPTY);
        }
        return expected;
    }

    /** A copy of a subvolume that has not changed is as fresh as the last run that found it so. */
    private Freshness freshness(Job job, String noun, boolean required, @Nullable Duration maxAge, boolean upToDate) {
        Instant unchangedAt = state.lastRun(job)
                .filter(last -> upToDate && last.unchanged())
                .map(JobRecord::lastRun)
                .filter(time -> maxAge == null || !time.isAfter(now.plus(maxAge)))
                .orElse(null);
        return new Freshness(job, noun, required, maxAge, unchangedAt, now);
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
}
