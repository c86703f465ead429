package io.jbtrfs.jobs.outcome;

import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a run has done so far, or in a dry run would have done.
 *
 * @param sources one for each job that was begun, in the order of the file
 * @param targets one for each target whose turn has come
 * @param events those that concern no single job
 * @param stopped whether the run was told to end early
 */
public record RunOutcome(
        List<SourceOutcome> sources, List<TargetOutcome> targets, List<RunEvent> events, boolean stopped) {
    public static final RunOutcome NOTHING = new RunOutcome(List.of(), List.of(), List.of(), false);

    public RunOutcome {
        sources = List.copyOf(sources);
        targets = List.copyOf(targets);
        events = List.copyOf(events);
    }

    /** Adds the outcome, or replaces the earlier one of its job. */
    public RunOutcome with(SourceOutcome source) {
        Map<String, SourceOutcome> byJob = new LinkedHashMap<>();
        sources.forEach(one -> byJob.put(one.job().name(), one));
        byJob.put(source.job().name(), source);
        return new RunOutcome(List.copyOf(byJob.values()), targets, events, stopped);
    }

    public RunOutcome with(TargetOutcome target) {
        return new RunOutcome(
                sources, Stream.concat(targets.stream(), Stream.of(target)).toList(), events, stopped);
    }

    public RunOutcome with(List<RunEvent> ownEvents, boolean wasStopped) {
        return new RunOutcome(sources, targets, ownEvents, wasStopped);
    }

    public Optional<SourceOutcome> of(Job job) {
        return sources.stream()
                .filter(one -> one.job().name().equals(job.name()))
                .findFirst();
    }

    /** A target whose turn has not come counts as unreached. */
    public TargetOutcome of(State.JobTarget link) {
        return targets.stream()
                .filter(one -> one.link().equals(link))
                .findFirst()
                .orElseGet(() -> TargetOutcome.unseen(link, TargetOutcome.Result.UNREACHED, List.of()));
    }

    public boolean wentWell() {
        return !stopped && !RunEvent.anyFailure(events) && sources.stream().allMatch(this::wentWell);
    }

    /** Whether nothing failed at a job's source or at any of its targets. */
    public boolean wentWell(SourceOutcome source) {
        return !stopped
                && !RunEvent.anyFailure(source.events())
                && targets.stream()
                        .filter(target ->
                                target.link().job().equals(source.job().name()))
                        .noneMatch(target -> RunEvent.anyFailure(target.events()));
    }

    /**
     * The state with the result of a job. Its time stays: a run that never saw the snapshots has not checked the clock,
     * and does not vouch for it.
     */
    public State recordEndIn(State state, SourceOutcome source) {
        JobRecord begun = state.lastRun(source.job()).orElse(new JobRecord(null, false, false, false, null));
        return state.with(
                source.job(),
                new JobRecord(begun.lastRun(), !wentWell(source), false, source.unchanged(), begun.doubt()));
    }
}
