package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.JsonObject;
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
        JsonOutput.print(
                console,
                "run",
                JsonObject.of("dry_run", dryRun)
                        .put("success", wentWell)
                        .put("events", entries.stream().map(RunJson::ofEntry)));
    }

    private static JsonObject ofEntry(RunReport.Entry entry) {
        return JsonObject.of("job", entry.job() == null ? null : entry.job().name())
                .put("location", entry.location())
                .putAll(ofEvent(entry.event()));
    }

    private static JsonObject ofEvent(RunEvent event) {
        return switch (event) {
            case RunEvent.Snapshotted(Name name) -> action("snapshot", name);
            case RunEvent.Sent sent ->
                action("send", sent.name()).put("parent", sent.parent()).put("bytes", sent.bytes());
            case RunEvent.Verified(Name name, long paths) ->
                action("verify", name).put("paths", paths);
            case RunEvent.Judged(Verdict verdict) -> of(verdict);
            case RunEvent.NotSnapshotted(String reason) -> message("skip", reason);
            case RunEvent.Note(String text) -> message("note", text);
            case RunEvent.CommandOutput(String line) -> message("output", line);
            case RunEvent.Warning(String text) -> message("warning", text);
            case RunEvent.Failure(String text) -> message("error", text);
        };
    }

    static JsonObject of(Verdict verdict) {
        return action(verdict.stays() ? "keep" : "delete", verdict.snapshot().name())
                .put("reason", verdict.reason());
    }

    private static JsonObject action(String action, Name name) {
        return JsonObject.of("action", action).put("name", name);
    }

    private static JsonObject message(String action, String message) {
        return JsonObject.of("action", action).put("message", message);
    }
}
