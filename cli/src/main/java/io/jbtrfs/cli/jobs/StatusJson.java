package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.status.Problem;
import io.jbtrfs.jobs.status.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints a status as JSON. Times are seconds since 1970, and what is not known is null. */
final class StatusJson {
    private final Invocation invocation;
    private final Instant now;

    private StatusJson(Invocation invocation, Instant now) {
        this.invocation = invocation;
        this.now = now;
    }

    static void print(Invocation invocation, Status status) throws IOException {
        StatusJson json = new StatusJson(invocation, status.now());
        JsonOutput.print(
                invocation.console(),
                "status",
                JsonObject.of("healthy", status.isHealthy())
                        .put("jobs", status.jobs().stream().map(json::ofJob)));
    }

    private JsonObject ofJob(Status.OfJob job) {
        return JsonObject.of("name", job.job().name())
                .put("location", job.job().snapshots().location())
                .put("error", describe(job.error()))
                .put("newest_snapshot", ofSnapshot(job.newest()))
                .putSigned("free_bytes", job.freeBytes())
                .put("last_run", job.lastRun())
                .put("last_run_failed", job.lastRunFailed())
                .put("healthy", job.isHealthy())
                .put("problems", job.problems().stream().map(Problem::message))
                .put("warnings", job.uncoveredNested())
                .put("targets", job.targets().stream().map(this::ofTarget));
    }

    private JsonObject ofTarget(Status.OfTarget target) {
        Duration maxAge = target.target().maxAge();
        return JsonObject.of("location", target.target().location())
                .put("reachable", target.error() == null)
                .put("error", describe(target.error()))
                .put("last_reached", target.seen())
                .put("newest_replica", ofSnapshot(target.newest()))
                .put("behind", target.behind())
                .put("partial_transfers", target.partialTransfers())
                .putSigned("free_bytes", target.freeBytes())
                .put("max_age_seconds", maxAge == null ? null : maxAge.toSeconds())
                .put("stale", target.stale())
                .put("healthy", target.isHealthy())
                .put("problems", target.problems().stream().map(Problem::message))
                .put("disk", target.disk() == null ? null : ofDisk(target.disk()));
    }

    private @Nullable String describe(@Nullable IOException error) {
        return error == null ? null : Failures.describe(invocation, error);
    }

    private static JsonObject ofDisk(DiskHealth disk) {
        return JsonObject.of("device_errors", disk.deviceErrors())
                .put("missing_devices", disk.missingDevices())
                .put("last_scrub", disk.scrub() == null ? null : ofScrub(disk.scrub()));
    }

    private static JsonObject ofScrub(DiskHealth.Scrub scrub) {
        return JsonObject.of("started", scrub.started())
                .put("status", scrub.progress().name().toLowerCase(Locale.ROOT))
                .put("corrected_errors", scrub.correctedErrors())
                .put("uncorrectable_errors", scrub.uncorrectableErrors())
                .put("failed", scrub.failed());
    }

    private @Nullable JsonObject ofSnapshot(@Nullable DatedSnapshot snapshot) {
        return snapshot == null
                ? null
                : JsonObject.of("name", snapshot.name())
                        .put("time", snapshot.time())
                        .putSigned("age_seconds", snapshot.age(now).toSeconds());
    }
}
