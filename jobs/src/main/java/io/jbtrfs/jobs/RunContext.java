package io.jbtrfs.jobs;

import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.replication.Replication;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the parts of one run share. */
final class RunContext {
    final Configuration configuration;
    final EndpointOpener endpoints;
    final ZonedDateTime now;
    final boolean dryRun;
    final RunListener listener;

    /** The snapshots that this run took. */
    final Set<UUID> taken = new HashSet<>();
    /** The targets that got all that they should have. */
    final Set<State.Link> complete = new HashSet<>();
    /** The targets on which a replica failed its verification, or a scrub found damage. */
    final Set<State.Link> mismatched = new HashSet<>();

    private final StateFile stateFile;
    private boolean failed;
    private boolean unsaved;
    private volatile boolean stopped;
    private volatile @Nullable Replication replication;

    RunContext(
            Configuration configuration,
            EndpointOpener endpoints,
            ZonedDateTime now,
            boolean dryRun,
            RunListener listener) {
        this.configuration = configuration;
        this.endpoints = endpoints;
        this.now = now;
        this.dryRun = dryRun;
        this.listener = listener;
        this.stateFile = new StateFile(configuration.stateFile());
    }

    StateFile stateFile() {
        return stateFile;
    }

    State state() {
        return stateFile.state();
    }

    JobScope coverage(Job job) {
        return new JobScope(job, configuration, now.getZone());
    }

    /** Backups go on without a state file. Its failure is reported once. */
    void saveState() {
        try {
            if (!dryRun) {
                stateFile.save();
            }
        } catch (IOException e) {
            if (!unsaved) {
                fail(e);
            }
            unsaved = true;
        }
    }

    void fail(IOException cause) {
        failed = true;
        listener.on(new RunEvent.Failure(String.valueOf(cause.getMessage())));
    }

    boolean failed() {
        return failed;
    }

    /** Lets {@link #stop} reach the transfers that are about to begin. */
    Replication stoppable(Replication next) {
        replication = next;
        if (stopped) {
            next.stop();
        }
        return next;
    }

    void stop() {
        stopped = true;
        Optional.ofNullable(replication).ifPresent(Replication::stop);
    }

    boolean stopped() {
        return stopped;
    }
}
