package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes the jobs' snapshots, replicates them to every target, and prunes. */
public final class Run {
    private final Configuration configuration;
    private final EndpointOpener endpoints;
    private final ZonedDateTime now;
    private final RunListener listener;
    private volatile boolean stopped;
    private volatile @Nullable RunContext context;

    /** One time serves for the whole run. */
    public Run(Configuration configuration, EndpointOpener endpoints, ZonedDateTime now, RunListener listener) {
        this.configuration = configuration;
        this.endpoints = endpoints;
        this.now = now;
        this.listener = listener;
    }

    /**
     * Whether nothing failed. The listener hears of what did.
     *
     * @throws ConfigurationException if a job that has never run names a path that does not exist
     * @throws LockedException if another run is under way
     */
    public boolean execute(List<Job> jobs) throws IOException {
        checkPaths(jobs);
        HostFiles.createDirectories(HostFiles.parent(configuration.lockFile()));
        Closeable lock = HostFiles.tryLock(configuration.lockFile())
                .orElseThrow(() -> new LockedException(configuration.lockFile()));
        try (lock) {
            return perform(jobs, false);
        }
    }

    /** Reports what {@link #execute} would do. It runs no command, and changes nothing. */
    public boolean rehearse(List<Job> jobs) throws IOException {
        checkPaths(jobs);
        return perform(jobs, true);
    }

    /** From any thread: ends the run soon, with a checkpoint of the transfer and with its {@code after} commands. */
    public void stop() {
        stopped = true;
        Optional.ofNullable(context).ifPresent(RunContext::stop);
    }

    private boolean perform(List<Job> jobs, boolean dryRun) {
        RunContext run = new RunContext(configuration, endpoints, now, dryRun, listener);
        context = run;
        if (stopped) {
            run.stop();
        }
        run.stateFile().fault().ifPresent(fault -> listener.on(new RunEvent.Warning(fault)));
        List<JobRun> all = jobs.stream().map(job -> new JobRun(run, job)).toList();
        for (Consumer<JobRun> phase :
                List.<Consumer<JobRun>>of(JobRun::takeSnapshot, JobRun::replicate, JobRun::pruneSource)) {
            for (JobRun job : all) {
                if (!run.stopped()) {
                    phase.accept(job);
                }
            }
        }
        boolean wentWell = true;
        for (JobRun job : all) {
            wentWell &= job.finish();
        }
        if (!dryRun && configuration.metricsFile() != null) {
            writeMetrics(run, configuration.metricsFile(), all);
        }
        return wentWell && !run.failed();
    }

    private void writeMetrics(RunContext run, HostPath file, List<JobRun> ran) {
        Map<Job, Optional<Listing>> sources = new HashMap<>();
        ran.forEach(job -> sources.put(job.job(), job.lastListing()));
        Status status = new StatusReader(configuration, endpoints, now, run.stateFile()).afterRun(sources);
        try {
            HostFiles.replace(file, Bytes.of(Metrics.text(status)), 0644);
        } catch (IOException e) {
            run.fail(e);
        }
    }

    /**
     * In a job that has never run, a missing source is a slip in the file. Later it is a disk that has gone, and the
     * other jobs go on; so they do for a missing target.
     */
    private void checkPaths(List<Job> jobs) throws ConfigurationException {
        State state = new StateFile(configuration.stateFile()).state();
        List<String> problems = jobs.stream()
                .filter(job -> !job.optional() && job.hooks().before().isEmpty() && !state.jobs.containsKey(job.name()))
                .flatMap(job -> job.whyMissing().stream())
                .toList();
        if (!problems.isEmpty()) {
            throw new ConfigurationException(problems);
        }
    }
}
