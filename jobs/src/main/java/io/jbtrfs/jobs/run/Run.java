package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.LockedException;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.StateFile;
import io.jbtrfs.jobs.status.Metrics;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.replication.StopSignal;
import java.io.Closeable;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs jobs: takes their snapshots, brings every target up to date, prunes the sources, and records how it went. Each
 * step returns an outcome, and the later steps are given those.
 */
public final class Run {
    private final Configuration configuration;
    private final EndpointOpener opener;
    private final ZonedDateTime now;
    private final RunListener listener;
    private final StopSignal stop = new StopSignal();

    /** One time serves for the whole run. */
    public Run(Configuration configuration, EndpointOpener opener, ZonedDateTime now, RunListener listener) {
        this.configuration = configuration;
        this.opener = opener;
        this.now = now;
        this.listener = new SerialListener(listener);
    }

    /**
     * The listener hears of each event as it happens, and the outcome has them all.
     *
     * @throws ConfigurationException if a job that has never run names a path that does not exist
     * @throws LockedException if another run is under way
     */
    public RunOutcome execute(List<Job> jobs) throws IOException {
        checkPaths(jobs);
        HostFiles.createDirectories(HostFiles.parent(configuration.lockFile()));
        Closeable lock = HostFiles.tryLock(configuration.lockFile())
                .orElseThrow(() -> new LockedException(configuration.lockFile()));
        try (lock) {
            return perform(jobs, false);
        }
    }

    /** Reports what {@link #execute} would do. It runs no command, and changes nothing. */
    public RunOutcome dryRun(List<Job> jobs) throws IOException {
        checkPaths(jobs);
        return perform(jobs, true);
    }

    /** From any thread: ends the run soon, with a checkpoint of the transfer and with its {@code after} commands. */
    public void stop() {
        stop.request();
    }

    private RunOutcome perform(List<Job> jobs, boolean dryRun) throws IOException {
        EventLog log = new EventLog(listener::on, List.of());
        StateFile stateFile = new StateFile(configuration.stateFile());
        stateFile.fault().ifPresent(log::warn);
        EndpointCache endpoints = new EndpointCache(opener);
        RunContext run = new RunContext(
                configuration, now, dryRun, listener, stop, endpoints, new StateWriter(stateFile, dryRun, log));
        RunOutcome outcomes;
        try (endpoints) {
            TargetPoll poll = new TargetPoll(run);
            outcomes = pruneSources(run, new TargetQueue(run, poll::isSlow).perform(takeSnapshots(run, jobs, poll)));
        }
        for (SourceOutcome source : outcomes.sources()) {
            outcomes = finish(run, source, outcomes.with(log.events(), stop.isRequested()));
        }
        if (!dryRun && configuration.metricsFile() != null) {
            writeMetrics(run, configuration.metricsFile(), outcomes, log);
        }
        return outcomes.with(log.events(), stop.isRequested());
    }

    private RunOutcome takeSnapshots(RunContext run, List<Job> jobs, TargetPoll poll) {
        RunOutcome outcomes = RunOutcome.NOTHING;
        for (Job job : jobs) {
            if (!stop.isRequested()) {
                outcomes = outcomes.with(new SnapshotStep(run, job, poll).perform());
            }
        }
        return outcomes;
    }

    private RunOutcome pruneSources(RunContext run, RunOutcome earlier) {
        RunOutcome outcomes = earlier;
        for (SourceOutcome source : earlier.sources()) {
            if (!stop.isRequested()) {
                outcomes = outcomes.with(PruneStep.ofSource(run, source, earlier));
            }
        }
        return outcomes;
    }

    /** Runs a job's {@code after} command, and records the job's result, which that command is part of. */
    private RunOutcome finish(RunContext run, SourceOutcome source, RunOutcome earlier) {
        Job job = source.job();
        EventLog log = run.logOf(job, job.snapshots(), source.events());
        LocationAccess.toSource(run, job, log).runAfter(source.ready() && earlier.wentWell(source));
        SourceOutcome ended = source.withEvents(log.events());
        RunOutcome outcomes = earlier.with(ended).with(earlier.events(), stop.isRequested());
        run.state().update(state -> outcomes.recordEndIn(state, ended));
        return outcomes;
    }

    /** The sources are taken as last seen, since an {@code after} command may have unmounted them. */
    private void writeMetrics(RunContext run, HostPath file, RunOutcome outcomes, EventLog log) {
        Map<Job, Listing> sources = new HashMap<>();
        for (SourceOutcome source : outcomes.sources()) {
            if (source.held() != null) {
                sources.put(source.job(), source.held());
            }
        }
        Status status = Status.afterRun(configuration, run.state().current(), sources, opener, now);
        log.attempt(() -> HostFiles.replace(file, Bytes.of(Metrics.text(status)), 0644));
    }

    /**
     * In a job that has never run, a missing source is a slip in the file. Later it is a disk that has gone, and the
     * other jobs go on; so they do for a missing target.
     */
    private void checkPaths(List<Job> jobs) throws ConfigurationException {
        List<String> problems = jobs.stream()
                .filter(job -> !job.optional() && job.hooks().before().isEmpty())
                .flatMap(job -> job.whyMissing().stream().filter(_ -> !hasRun(job)))
                .toList();
        if (!problems.isEmpty()) {
            throw new ConfigurationException(problems);
        }
    }

    private boolean hasRun(Job job) {
        State state = new StateFile(configuration.stateFile()).state();
        return state.lastRun(job).map(JobRecord::lastRun).isPresent();
    }
}
