package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.jobs.MissingPaths;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Hooks;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.model.ByteText;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the user's commands around a job's source or target, and decides whether its absence is a failure. */
final class LocationAccess {
    private final RunContext run;
    private final Job job;
    private final ConfiguredLocation place;
    private final Hooks hooks;
    private final boolean optional;
    private final EventLog log;

    private LocationAccess(
            RunContext run, Job job, ConfiguredLocation place, Hooks hooks, boolean optional, EventLog log) {
        this.run = run;
        this.job = job;
        this.place = place;
        this.hooks = hooks;
        this.optional = optional;
        this.log = log;
    }

    static LocationAccess toSource(RunContext run, Job job, EventLog log) {
        return new LocationAccess(run, job, job.snapshots(), job.hooks(), job.optional(), log);
    }

    static LocationAccess toTarget(RunContext run, Job job, Target target, EventLog log) {
        return new LocationAccess(run, job, target.place(), target.hooks(), target.optional(), log);
    }

    /** Runs {@code before}, and then makes the first contact. Empty if either fails, or the location is away. */
    <T> Optional<T> reach(EventLog.Query<T> contact) {
        try {
            command("before", hooks.before(), null);
        } catch (IOException e) {
            // The command may be what mounts it.
            missing(e);
            return Optional.empty();
        }
        return unlessAway(contact);
    }

    /** Empty if it fails, or if the location turns out to be away. */
    <T> Optional<T> unlessAway(EventLog.Query<T> query) {
        return log.answerTo(() -> unlessMissing(query)).flatMap(answer -> answer);
    }

    void runAfterSnapshot(boolean wentWell) {
        log.attempt(() -> command("after-snapshot", hooks.afterSnapshot(), wentWell));
    }

    /** It runs whatever went before, to undo what {@code before} may have done by half. */
    void runAfter(boolean wentWell) {
        try {
            command("after", hooks.after(), wentWell);
        } catch (IOException e) {
            log.report(isAway() ? new RunEvent.Excused(e) : new RunEvent.Failure(e));
        }
    }

    private <T> Optional<T> unlessMissing(EventLog.Query<T> contact) throws IOException {
        try {
            return Optional.of(contact.get());
        } catch (UnavailableException e) {
            List<String> ofSource = place.equals(job.snapshots()) ? job.whyMissing() : List.of();
            missing(MissingPaths.explain(Stream.concat(place.whyMissing().stream(), ofSource.stream()), e));
            return Optional.empty();
        }
    }

    private void missing(IOException cause) {
        boolean beforeSkipped = run.dryRun()
                && !(hooks.before().isEmpty() && job.hooks().before().isEmpty());
        log.report(optional || beforeSkipped ? new RunEvent.Away(cause, !optional) : new RunEvent.Failure(cause));
    }

    private boolean isAway() {
        return log.events().stream().anyMatch(RunEvent.Away.class::isInstance);
    }

    private void command(String key, List<String> arguments, @Nullable Boolean wentWell) throws IOException {
        if (arguments.isEmpty()) {
            return;
        }
        if (run.dryRun()) {
            log.report(
                    new RunEvent.Note("would run '" + key + "': " + ByteText.printable(String.join(" ", arguments))));
            return;
        }
        // It may mount or unmount a disk, change the network or renew a key, so no connection outlives it.
        run.endpoints().closeAll();
        Map<String, String> environment = new HashMap<>();
        environment.put("JBTRFS_JOB", job.name());
        environment.put("JBTRFS_LOCATION", place.location().toBytes().toLosslessText());
        if (wentWell != null) {
            environment.put("JBTRFS_RESULT", isAway() ? "away" : wentWell ? "ok" : "failed");
        }
        new HookCommand(key, arguments, hooks.timeout())
                .run(environment, line -> log.report(new RunEvent.CommandOutput(line)));
    }
}
