package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Hooks;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A job's snapshot directory or one of its targets, as the subject of events, commands and pruning. */
final class JobLocation implements Pruning.Listener {
    interface Work {
        void run() throws IOException;
    }

    private final RunContext run;
    private final Job job;
    private final ConfiguredLocation place;
    private final Hooks hooks;
    private final boolean optional;
    private boolean failed;
    private boolean away;

    JobLocation(RunContext run, Job job, ConfiguredLocation place, Hooks hooks, boolean optional) {
        this.run = run;
        this.job = job;
        this.place = place;
        this.hooks = hooks;
        this.optional = optional;
    }

    void report(RunEvent event) {
        failed |= event instanceof RunEvent.Failure;
        run.listener.on(job, place.location(), event);
    }

    boolean failed() {
        return failed;
    }

    /** Whether it went well. A failure is reported. */
    boolean attempt(Work work) {
        try {
            work.run();
            return true;
        } catch (IOException e) {
            failed(e);
        } catch (UncheckedIOException e) {
            failed(Objects.requireNonNull(e.getCause()));
        } catch (RuntimeException bug) {
            // One job's trouble must not cost the others their backups, or skip an 'after' command.
            report(new RunEvent.Failure("internal error: " + ByteText.printable(bug.toString())));
        }
        return false;
    }

    /** Like {@link #attempt}, for the first contact, when an optional place may turn out to be away. */
    boolean reach(Work work) {
        return attempt(() -> {
                    try {
                        work.run();
                    } catch (UnavailableException e) {
                        missing(place.whyMissing()
                                .or(() -> job.whyMissing().stream()
                                        .filter(_ -> place.equals(job.snapshots()))
                                        .findFirst())
                                .orElse(String.valueOf(e.getMessage())));
                    }
                })
                && !away;
    }

    /** Whether to go on. An optional place whose command fails, say to mount it, is away. */
    boolean runBefore() {
        try {
            command("before", hooks.before(), null);
            return true;
        } catch (IOException e) {
            missing(String.valueOf(e.getMessage()));
            return false;
        }
    }

    boolean runAfterSnapshot(boolean wentWell) {
        return attempt(() -> command("after-snapshot", hooks.afterSnapshot(), wentWell));
    }

    /** It runs whatever went before, to undo what {@code before} may have done by half. */
    void runAfter(boolean wentWell) {
        try {
            command("after", hooks.after(), wentWell);
        } catch (IOException e) {
            String message = String.valueOf(e.getMessage());
            report(away && optional ? new RunEvent.Note(message) : new RunEvent.Failure(message));
        }
    }

    @Override
    public void judged(Verdict verdict) throws IOException {
        report(new RunEvent.Judged(verdict));
        if (run.stopped()) {
            throw new InterruptedIOException("stopped while pruning");
        }
    }

    @Override
    public void failed(IOException cause) {
        report(new RunEvent.Failure(String.valueOf(cause.getMessage())));
    }

    void prune(
            Endpoint endpoint,
            Listing listing,
            Policy policy,
            Predicate<ListedSubvolume> own,
            @Nullable Instant doubtedSince)
            throws IOException {
        if (endpoint.access().mayManage()) {
            Pruning.carryOut(
                    endpoint,
                    listing,
                    new SnapshotsInUse(run, place, listing, doubtedSince).judge(policy, own),
                    run.dryRun,
                    this);
        } else if (!policy.keepsEverything()) {
            report(new RunEvent.Note(
                    "not pruned: access is " + endpoint.access() + " only, so that is left to its owner"));
        }
    }

    private void missing(String why) {
        away = true;
        if (optional) {
            report(new RunEvent.Note("away: " + why));
        } else if (run.dryRun
                && !(hooks.before().isEmpty() && job.hooks().before().isEmpty())) {
            report(new RunEvent.Note("away, maybe because a dry run skips 'before': " + why));
        } else {
            report(new RunEvent.Failure(why));
        }
    }

    private void command(String key, List<String> arguments, @Nullable Boolean wentWell) throws IOException {
        if (arguments.isEmpty()) {
            return;
        }
        if (run.dryRun) {
            report(new RunEvent.Note("would run '" + key + "': " + ByteText.printable(String.join(" ", arguments))));
            return;
        }
        Map<String, String> environment = new HashMap<>();
        environment.put("JBTRFS_JOB", job.name());
        environment.put("JBTRFS_LOCATION", place.location().toBytes().toLosslessText());
        if (wentWell != null) {
            environment.put("JBTRFS_RESULT", away && optional ? "away" : wentWell ? "ok" : "failed");
        }
        new HookCommand(key, arguments, hooks.timeout())
                .run(environment, line -> report(new RunEvent.CommandOutput(line)));
    }
}
