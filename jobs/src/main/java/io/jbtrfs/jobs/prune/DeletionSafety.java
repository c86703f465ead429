package io.jbtrfs.jobs.prune;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.Ownership;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Verdict;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a run may delete. The verdicts follow from these four values and a listing; the only thing that is
 * looked up is whether two configured paths are one directory.
 *
 * <p>A snapshot goes only if it is its job's own, the policy drops it, the run has gone well for it, and no
 * job in the file, running or not, still needs it. Jobs may share a directory, and one's target may be another's source.
 *
 * @param state with the outcomes so far recorded in it
 */
public record DeletionSafety(Configuration configuration, ZonedDateTime now, State state, RunOutcome outcomes) {
    /** A reason for some snapshots to stay. */
    private record Need(Predicate<ListedSubvolume> of, String reason) {}

    /** Applies a policy to some of a directory's snapshots, as if the others were not there. */
    private interface Judge {
        List<Verdict> verdicts(Policy policy, Predicate<ListedSubvolume> among);
    }

    /** The verdicts on a job's own snapshots, in the order in which to carry them out. */
    public List<Verdict> judgeSource(Job job, Listing listing) {
        Policy policy = job.policy();
        return policy != null && mayPrune(job)
                ? judge(job, job.snapshots(), listing, policy, scopeOf(job)::owns)
                : List.of();
    }

    /**
     * The verdicts on a job's own replicas on one target, in the order in which to carry them out. A series that has left
     * the source gets none, since nothing would take the place of what goes.
     */
    public List<Verdict> judgeTarget(Job job, Target target, ListingPair listings) {
        JobScope scope = scopeOf(job);
        TargetOutcome outcome = outcomes.of(State.JobTarget.of(job, target));
        TargetRecord held = outcome.held();
        return mayPrune(job) && outcome.result().allowsPruning() && held != null
                ? judge(
                        job,
                        target.place(),
                        listings.target(),
                        target.policy(),
                        scope.replicasOf(scope.replicated(listings.source())).and(held::owns))
                : List.of();
    }

    private boolean mayPrune(Job job) {
        return outcomes.of(job)
                .filter(source -> source.ready() && !source.emptied())
                .isPresent();
    }

    private List<Verdict> judge(
            Job job, ConfiguredLocation directory, Listing listing, Policy policy, Predicate<ListedSubvolume> named) {
        Instant doubtedSince = state.lastRun(job)
                .map(JobRecord::doubt)
                .map(JobRecord.Doubt::from)
                .orElse(null);
        Judge by = (any, among) -> Verdicts.ignoringChains(listing, among, any, now, doubtedSince);
        Predicate<ListedSubvolume> own =
                named.and(among(othersIn(job.snapshots())).negate());
        List<Need> needs = needs(directory, listing, by);
        Map<Subvolume, ListedSubvolume> listed = listing.subvolumes().stream()
                .collect(Collectors.toMap(ListedSubvolume::subvolume, one -> one, (first, _) -> first));
        List<Verdict> verdicts = by.verdicts(policy, own).stream()
                .map(verdict ->
                        verdict.orKept(firstReason(needs, Objects.requireNonNull(listed.get(verdict.snapshot())))))
                .toList();
        return ChainPruning.respectingChains(listing, verdicts);
    }

    /** What the jobs that deliver to a directory have found there, and none of them owns. */
    private Set<UUID> othersIn(ConfiguredLocation directory) {
        List<Ownership> known = configuration.jobs().stream()
                .flatMap(job -> job.targets().stream()
                        .filter(target -> target.place().isSame(directory))
                        .flatMap(target -> state.records(State.JobTarget.of(job, target)).stream()))
                .flatMap(record -> Stream.ofNullable(record.ownership()))
                .toList();
        return known.stream()
                .flatMap(ownership -> ownership.others().stream())
                .filter(uuid ->
                        known.stream().noneMatch(ownership -> ownership.own().contains(uuid)))
                .collect(Collectors.toSet());
    }

    private static @Nullable String firstReason(List<Need> needs, ListedSubvolume snapshot) {
        return needs.stream()
                .filter(need -> need.of().test(snapshot))
                .map(Need::reason)
                .findFirst()
                .orElse(null);
    }

    /** All that the jobs of the file need in a directory. */
    private List<Need> needs(ConfiguredLocation directory, Listing listing, Judge by) {
        Set<UUID> taken = outcomes.sources().stream()
                .flatMap(source -> Stream.ofNullable(source.taken()))
                .map(ListedSubvolume::streamUuid)
                .collect(Collectors.toSet());
        List<Need> needs = new ArrayList<>(List.of(new Need(among(taken), "just taken")));
        for (Job job : configuration.jobs()) {
            JobScope scope = scopeOf(job);
            boolean isSource = job.snapshots().isSame(directory);
            for (Target target : job.targets()) {
                State.JobTarget link = State.JobTarget.of(job, target);
                if (isSource) {
                    needs.addAll(recorded(state.records(link), target.location()));
                    unproven(link, scope, listing).ifPresent(needs::add);
                } else if (target.place().isSame(directory)) {
                    needs.addAll(
                            recorded(recordsOf(link, listing), job.snapshots().location()));
                    needs.add(keptBy(job, by.verdicts(target.policy(), soundReplicas(link, scope, listing))));
                }
            }
            if (isSource && job.policy() != null) {
                needs.add(keptBy(job, by.verdicts(job.policy(), scope::owns)));
            }
        }
        return needs;
    }

    /** Neither another machine's replica nor a damaged one may take a sound one's place in a policy. */
    private Predicate<ListedSubvolume> soundReplicas(State.JobTarget link, JobScope scope, Listing target) {
        Set<UUID> unfit = new HashSet<>();
        state.latest(link).ifPresent(record -> {
            unfit.addAll(record.defects().damaged());
            Optional.ofNullable(record.ownership()).map(Ownership::others).ifPresent(unfit::addAll);
        });
        return scope.replicasOf(shared(link, target))
                .or(scope::owns)
                .and(among(unfit).negate());
    }

    /** That of the listed disk, or all of a target's if none is known to be its. */
    private List<TargetRecord> recordsOf(State.JobTarget link, Listing target) {
        List<TargetRecord> own = state.records(link).stream()
                .filter(record -> record.directory().equals(target.directoryId()))
                .toList();
        return own.isEmpty() ? state.records(link) : own;
    }

    /** What the next transfer builds on, for each of the disks that take turns at a target. */
    private static List<Need> recorded(List<TargetRecord> disks, Location otherSide) {
        return disks.stream()
                .flatMap(record -> Stream.of(
                        new Need(among(record.shared()), "the newest shared with " + otherSide),
                        new Need(among(record.needed()), "an unfinished transfer needs it")))
                .toList();
    }

    /** What a source keeps for a target that this run has not shown to be complete and sound. */
    private Optional<Need> unproven(State.JobTarget link, JobScope scope, Listing source) {
        TargetOutcome outcome = outcomes.of(link);
        return switch (outcome.result()) {
            case COMPLETE -> Optional.empty();
            case DAMAGED ->
                Optional.of(new Need(scope::replicates, "a replica on " + link.location() + " differs or is damaged"));
            // One that is itself the trouble goes in its time, or the failure would never end.
            case INCOMPLETE, UNCONFIRMED ->
                Optional.of(new Need(
                        among(outcome.uncopied()).negate().and(scope::replicates),
                        "a transfer to " + link.location() + " failed"));
            case UNREACHED, FULL -> {
                // Where it is not known which snapshot of a series the target has, it may be any.
                Set<Bytes> known =
                        shared(link, source).stream().map(scope::seriesOf).collect(Collectors.toSet());
                yield Optional.of(new Need(
                        one -> scope.replicates(one) && !known.contains(scope.seriesOf(one)),
                        "no record of what " + link.location() + " holds"));
            }
        };
    }

    /** Those in a listing that the two sides are on record as sharing. */
    private List<ListedSubvolume> shared(State.JobTarget link, Listing listing) {
        Set<UUID> shared = state.latest(link).map(TargetRecord::shared).orElse(Set.of());
        return listing.subvolumes().stream()
                .filter(among(shared).and(ListedSubvolume::isIntact))
                .toList();
    }

    private static Need keptBy(Job job, List<Verdict> verdicts) {
        Set<Subvolume> staying =
                verdicts.stream().filter(Verdict::stays).map(Verdict::snapshot).collect(Collectors.toSet());
        return new Need(one -> staying.contains(one.subvolume()), "job '" + job.name() + "' keeps it");
    }

    private static Predicate<ListedSubvolume> among(Set<UUID> streamUuids) {
        return one -> streamUuids.contains(one.streamUuid());
    }

    private JobScope scopeOf(Job job) {
        return new JobScope(job, configuration, now.getZone());
    }
}
