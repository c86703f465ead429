package io.jbtrfs.cli.jobs;

import com.fasterxml.jackson.core.JsonGenerator;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.jobs.RunEvent;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.util.List;

/** A run as JSON: its events, in order. */
final class RunJson {
    private RunJson() {}

    static void print(Console console, List<RunReport.Entry> entries, boolean dryRun, boolean wentWell)
            throws IOException {
        try (JsonOutput output = new JsonOutput(console, "run")) {
            JsonGenerator json = output.generator();
            json.writeStartObject();
            json.writeBooleanField("dry_run", dryRun);
            json.writeBooleanField("success", wentWell);
            json.writeArrayFieldStart("events");
            for (RunReport.Entry entry : entries) {
                json.writeStartObject();
                json.writeStringField(
                        "job", entry.job() == null ? null : entry.job().name());
                output.field(
                        "location",
                        entry.location() == null ? null : entry.location().toBytes());
                write(output, entry.event());
                json.writeEndObject();
            }
        }
    }

    private static void write(JsonOutput output, RunEvent event) throws IOException {
        JsonGenerator json = output.generator();
        switch (event) {
            case RunEvent.Snapshotted(Name name) -> action(output, "snapshot", name);
            case RunEvent.Sent sent -> {
                action(output, "send", sent.name());
                output.field(
                        "parent", sent.parent() == null ? null : sent.parent().bytes());
                json.writeNumberField("bytes", sent.bytes());
            }
            case RunEvent.Verified(Name name, long paths) -> {
                action(output, "verify", name);
                json.writeNumberField("paths", paths);
            }
            case RunEvent.Judged(Verdict verdict) -> write(output, verdict);
            case RunEvent.NotSnapshotted(String reason) -> message(json, "skip", reason);
            case RunEvent.Note(String text) -> message(json, "note", text);
            case RunEvent.CommandOutput(String line) -> message(json, "output", line);
            case RunEvent.Warning(String text) -> message(json, "warning", text);
            case RunEvent.Failure(String text) -> message(json, "error", text);
        }
    }

    static void write(JsonOutput output, Verdict verdict) throws IOException {
        action(output, verdict.stays() ? "keep" : "delete", verdict.snapshot().name());
        output.generator().writeStringField("reason", verdict.reason());
    }

    private static void action(JsonOutput output, String action, Name name) throws IOException {
        output.generator().writeStringField("action", action);
        output.field("name", name.bytes());
    }

    private static void message(JsonGenerator json, String action, String message) throws IOException {
        json.writeStringField("action", action);
        json.writeStringField("message", message);
    }
}
