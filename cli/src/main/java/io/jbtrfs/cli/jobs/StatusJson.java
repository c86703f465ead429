package io.jbtrfs.cli.jobs;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.DiskReport;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A status as JSON. Times are seconds since 1970, and what is not known is null. */
final class StatusJson {
    private final JsonOutput output;
    private final JsonGenerator json;
    private final Instant now;

    private StatusJson(JsonOutput output, Instant now) {
        this.output = output;
        this.json = output.generator();
        this.now = now;
    }

    static void print(Console console, Status status) throws IOException {
        try (JsonOutput output = new JsonOutput(console, "status")) {
            output.generator().writeStartObject();
            output.generator().writeBooleanField("healthy", status.isHealthy());
            output.generator().writeArrayFieldStart("jobs");
            for (Status.OfJob job : status.jobs()) {
                new StatusJson(output, status.now()).write(job);
            }
        }
    }

    private void write(Status.OfJob job) throws IOException {
        json.writeStartObject();
        json.writeStringField("name", job.job().name());
        output.field("location", job.job().snapshots().location().toBytes());
        json.writeStringField("error", job.error());
        sighting("newest_snapshot", job.newest());
        number("free_bytes", job.freeBytes());
        time("last_run", job.lastRun());
        json.writeBooleanField("last_run_failed", job.lastRunFailed());
        json.writeBooleanField("healthy", job.isHealthy());
        json.writeArrayFieldStart("warnings");
        for (String warning : job.uncoveredNested()) {
            json.writeString(warning);
        }
        json.writeEndArray();
        json.writeArrayFieldStart("targets");
        for (Status.OfTarget target : job.targets()) {
            write(target);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private void write(Status.OfTarget target) throws IOException {
        Duration maxAge = target.target().maxAge();
        json.writeStartObject();
        output.field("location", target.target().location().toBytes());
        json.writeBooleanField("reachable", target.error() == null);
        json.writeStringField("error", target.error());
        time("last_reached", target.seen());
        sighting("newest_replica", target.newest());
        number("behind", target.behind());
        number("partial_transfers", target.partialTransfers());
        number("free_bytes", target.freeBytes());
        number("max_age_seconds", maxAge == null ? null : maxAge.toSeconds());
        json.writeBooleanField("stale", target.stale());
        json.writeFieldName("disk");
        DiskReport.write(json, target.disk() == null ? null : fieldsOf(target.disk()));
        json.writeEndObject();
    }

    private static Object fieldsOf(DiskHealth disk) {
        DiskHealth.Scrub scrub = disk.scrub();
        return DiskReport.object(
                "device_errors", disk.deviceErrors(),
                "missing_devices", disk.missingDevices(),
                "last_scrub",
                        scrub == null
                                ? null
                                : DiskReport.object(
                                        "started", scrub.started().getEpochSecond(),
                                        "status", scrub.progress().name().toLowerCase(Locale.ROOT),
                                        "corrected_errors", scrub.correctedErrors(),
                                        "uncorrectable_errors", scrub.uncorrectableErrors(),
                                        "failed", scrub.failed()));
    }

    private void sighting(String key, @Nullable DatedSnapshot sighting) throws IOException {
        if (sighting == null) {
            json.writeNullField(key);
            return;
        }
        json.writeObjectFieldStart(key);
        output.field("name", sighting.name().bytes());
        time("time", sighting.time());
        number("age_seconds", sighting.age(now).toSeconds());
        json.writeEndObject();
    }

    private void time(String key, @Nullable Instant time) throws IOException {
        number(key, time == null ? null : time.getEpochSecond());
    }

    private void number(String key, @Nullable Long value) throws IOException {
        if (value == null) {
            json.writeNullField(key);
        } else {
            json.writeNumberField(key, value);
        }
    }
}
