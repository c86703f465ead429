package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.jobs.MissingPaths;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Hooks;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.linux.Fstab;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the user's commands around a job's source or target, mounts its disk, and decides whether its absence is a failure. */
final class LocationAccess {
    private final RunContext run;
    private final Job job;
    private final @Nullable Target target;
    private final ConfiguredLocation place;
    private final Hooks hooks;
    private final EventLog log;
    private final Activity activity;
    private @Nullable HostPath mountedByUs;
    private boolean diskIsThere;

    private LocationAccess(RunContext run, Job job, @Nullable Target target, EventLog log, Activity activity) {
        this.run = run;
        this.job = job;
        this.target = target;
        this.place = target == null ? job.snapshots() : target.place();
        this.hooks = target == null ? job.hooks() : target.hooks();
        this.log = log;
        this.activity = activity;
    }

    static LocationAccess toSource(RunContext run, Job job, EventLog log) {
        return new LocationAccess(run, job, null, log, new Activity(false));
    }

    static LocationAccess toTarget(RunContext run, Job job, Target target, EventLog log, Activity activity) {
        return new LocationAccess(run, job, target, log, activity);
    }

    /** Runs {@code before}, and then mounts the disk. False if either fails. */
    boolean prepare() {
        HostPath mountPoint = null;
        if (target != null && target.mount()) {
            mountPoint = log.answerTo(this::mountPoint).orElse(null);
            if (mountPoint == null) {
                return false;
            }
        }
        try {
            command("before", hooks.before(), null);
        } catch (IOException e) {
            // The command may be what mounts it.
            missing(e);
            return false;
        }
        try {
            if (mountPoint != null && !HostFiles.isMountPoint(mountPoint)) {
                mount(mountPoint);
            }
            diskIsThere = mountPoint != null && HostFiles.isMountPoint(mountPoint);
            return true;
        } catch (MissingLocationException e) {
            missing(e);
        } catch (IOException e) {
            log.fail(e);
        }
        return false;
    }

    /** Empty if it fails, or if the location turns out to be away. */
    <T> Optional<T> unlessAway(EventLog.Query<T> query) {
        return log.answerTo(() -> unlessMissing(query)).flatMap(answer -> answer);
    }

    void runAfterSnapshot(boolean wentWell) {
        log.attempt(() -> command("after-snapshot", hooks.afterSnapshot(), wentWell));
    }

    /** Unmounts what we have mounted, and runs {@code after} whatever went before, to undo what was done by half. */
    void runAfter(boolean wentWell) {
        HostPath mountPoint = mountedByUs;
        boolean unmounted = mountPoint == null
                || log.attempt(() ->
                        command("mount", List.of("umount", mountPoint.bytes().toLosslessText()), null));
        try {
            command("after", hooks.after(), wentWell && unmounted);
        } catch (IOException e) {
            log.report(isAway() ? new RunEvent.Excused(e) : new RunEvent.Failure(e));
        }
    }

    private HostPath mountPoint() throws IOException {
        return Fstab.mountPointOf(place.location().path())
                .orElseThrow(
                        () -> new IOException(
                                "fstab has no mount point at or above '"
                                        + place.location().path()
                                        + "'; add a line for its disk, with the option noauto, name it by a path without symlinks, or leave out 'mount'"));
    }

    private void mount(HostPath point) throws IOException {
        int earlier = log.events().size();
        try {
            command("mount", List.of("mount", point.bytes().toLosslessText()), null);
        } catch (IOException e) {
            List<String> output = log.events().stream()
                    .skip(earlier)
                    .flatMap(event ->
                            event instanceof RunEvent.CommandOutput(String line) ? Stream.of(line) : Stream.empty())
                    .toList();
            throw MountFailures.of(point, output, e);
        } finally {
            mountedByUs = !run.dryRun() && HostFiles.isMountPoint(point) ? point : null;
        }
        // With the option nofail, mount succeeds without the disk.
        if (mountedByUs == null && !run.dryRun()) {
            throw new MissingLocationException("'mount' has left '" + point + "' unmounted; is its disk plugged in?");
        }
    }

    private <T> Optional<T> unlessMissing(EventLog.Query<T> contact) throws IOException {
        try {
            return Optional.of(contact.get());
        } catch (UnavailableException e) {
            missing(MissingPaths.explain(
                    Stream.concat(
                            place.whyMissing().stream(), target == null ? job.whyMissing().stream() : Stream.empty()),
                    e));
            return Optional.empty();
        }
    }

    private void missing(IOException cause) {
        boolean optional = target == null ? job.optional() : target.optional();
        boolean beforeSkipped =
                run.dryRun() && (!job.hooks().before().isEmpty() || (target != null && target.needsPreparing()));
        log.report(
                (optional || beforeSkipped) && !diskIsThere
                        ? new RunEvent.Away(cause, !optional)
                        : new RunEvent.Failure(cause));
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
        run.endpoints().closeIdle();
        Map<String, String> environment = new HashMap<>();
        environment.put("JBTRFS_JOB", job.name());
        environment.put("JBTRFS_LOCATION", place.location().toBytes().toLosslessText());
        if (key.equals("mount")) {
            environment.put("LC_ALL", "C");
        }
        if (wentWell != null) {
            environment.put("JBTRFS_RESULT", isAway() ? "away" : wentWell ? "ok" : "failed");
        }
        activity.whileInCommand(() -> new HookCommand(key, arguments, hooks.timeout())
                .run(environment, line -> log.report(new RunEvent.CommandOutput(line))));
    }
}
