package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.util.List;

/** Prints the events of a run as JSON, in order. */
final class RunJson {
    private RunJson() {}

    static void print(Invocation invocation, List<RunReport.LocatedEvent> entries, boolean dryRun, boolean wentWell)
            throws IOException {
        JsonOutput.print(
                invocation.console(),
                "run",
                JsonObject.of("dry_run", dryRun)
                        .put("success", wentWell)
                        .put("events", entries.stream().map(entry -> ofEntry(invocation, entry))));
    }

    private static JsonObject ofEntry(Invocation invocation, RunReport.LocatedEvent entry) {
        return JsonObject.of("job", entry.job() == null ? null : entry.job().name())
                .put("location", entry.location())
                .putAll(ofEvent(invocation, entry.event()));
    }

    private static JsonObject ofEvent(Invocation invocation, RunEvent event) {
        return switch (event) {
            case RunEvent.Snapshotted(Name name) -> action("snapshot", name);
            case RunEvent.Sent sent ->
                action("send", sent.name()).put("parent", sent.parent()).put("bytes", sent.bytes());
            case RunEvent.Verified(Name name, long paths) ->
                action("verify", name).put("paths", paths);
            case RunEvent.Judged(Verdict verdict) -> of(verdict);
            case RunEvent.NotSnapshotted(String reason) -> message("skip", reason);
            case RunEvent.Retrying retry -> message("note", EventText.of(invocation, retry));
            case RunEvent.Note(String text) -> message("note", text);
            case RunEvent.CommandOutput(String line) -> message("output", line);
            case RunEvent.Away away -> message("note", EventText.of(invocation, away));
            case RunEvent.Excused(IOException cause) -> message("note", Failures.describe(invocation, cause));
            case RunEvent.Warning warning -> message("warning", EventText.of(invocation, warning));
            case RunEvent.Failure(Throwable cause) -> message("error", Failures.describe(invocation, cause));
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
