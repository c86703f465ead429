package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.output.Columns;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.replication.Conflict;
import io.jbtrfs.replication.Outcome;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.PlannedTransfer;
import io.jbtrfs.replication.Transferred;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The plan or the summary of a replication, on stdout. */
record ReplicateReport(Invocation invocation, Endpoint source, Endpoint target) {
    void plan(Plan plan, boolean json) throws IOException {
        plan.shortage().ifPresent(invocation::warn);
        if (json) {
            List<Transferred> steps = plan.steps().stream()
                    .map(step -> new Transferred(
                            step, step.estimatedBytes(), step.resumedAt(), step.nested(), Duration.ZERO))
                    .toList();
            writeJson(new Outcome(steps, plan.present(), plan.conflicts()), null);
            return;
        }
        Columns rows = new Columns();
        for (PlannedTransfer step : plan.steps()) {
            String again = step.restartReason() == null ? "" : "; starting again, because " + step.restartReason();
            rows.add(step.name(), ByteSizes.format(step.estimatedBytes()), TransferNarrator.describe(step) + again);
            TransferNarrator.noteNested(invocation, step);
        }
        for (PartialTransfer partial : plan.stale()) {
            rows.add(partial.identity().name(), "-", "discard a partial transfer that cannot be continued");
        }
        rows.print(invocation.console());
        invocation
                .console()
                .println(
                        plan.steps().isEmpty()
                                ? nothingToDo(plan.present(), plan.conflicts())
                                : "Would copy " + snapshots(plan.steps().size()) + ", "
                                        + ByteSizes.format(plan.estimatedBytes()) + already(plan.present()));
    }

    void outcome(Outcome outcome, Duration time, boolean json) throws IOException {
        if (json) {
            writeJson(outcome, time);
        } else if (invocation.quiet()) {
            return;
        } else if (outcome.transferred().isEmpty()) {
            invocation.console().println(nothingToDo(outcome.present(), outcome.conflicts()));
        } else {
            invocation
                    .console()
                    .println(String.format(
                            Locale.ROOT,
                            "Copied %s, %s%s in %.1f s at %s/s%s",
                            snapshots(outcome.transferred().size()),
                            ByteSizes.format(outcome.bytes()),
                            wireBytes() == 0 ? "" : " (" + ByteSizes.format(wireBytes()) + " on the link)",
                            seconds(time),
                            ByteSizes.format(rate(outcome, time)),
                            already(outcome.present())));
        }
    }

    private String nothingToDo(List<Pair> present, List<Conflict> conflicts) {
        if (!conflicts.isEmpty()) {
            return "Nothing copied" + already(present);
        }
        return "Nothing to do"
                + (present.isEmpty() ? ": '" + source.location() + "' holds no read-only snapshot." : already(present));
    }

    private static String already(List<Pair> present) {
        return present.isEmpty() ? "." : "; the target has " + snapshots(present.size()) + " already.";
    }

    private static String snapshots(int count) {
        return count + (count == 1 ? " snapshot" : " snapshots");
    }

    private long wireBytes() {
        return source.wireBytes() + target.wireBytes();
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }

    private static long rate(Outcome outcome, Duration time) {
        return (long) (outcome.bytes() / Math.max(0.001, seconds(time)));
    }

    /** Without a time, it is a dry run. */
    private void writeJson(Outcome outcome, @Nullable Duration time) throws IOException {
        JsonObject json = JsonObject.of("source", source.location())
                .put("target", target.location())
                .put("dry_run", time == null)
                .put("bytes", outcome.bytes());
        if (time != null) {
            json.put("link_bytes", wireBytes())
                    .put("seconds", seconds(time))
                    .put("bytes_per_second", rate(outcome, time));
        }
        json.put("snapshots", outcome.transferred().stream().map(ReplicateReport::stepJson))
                .put(
                        "present",
                        outcome.present().stream().map(pair -> pair.source().path()))
                .put("conflicts", outcome.conflicts().stream().map(ReplicateReport::conflictJson));
        JsonOutput.print(invocation.console(), "replicate", json);
    }

    private static JsonObject stepJson(Transferred transferred) {
        PlannedTransfer step = transferred.step();
        return JsonObject.of("name", step.name())
                .put("source_path", step.snapshot().path())
                .put("uuid", step.snapshot().subvolume().streamUuid())
                .put("parent", step.parent() == null ? null : step.parent().path())
                .put("clone_sources", step.cloneSources().stream().map(ListedSubvolume::path))
                .put("full_reason", step.fullReason())
                .put("restart_reason", step.restartReason())
                .put("resumed_at", transferred.resumedAt())
                .put("bytes", transferred.bytes())
                .put("seconds", seconds(transferred.time()))
                .put("nested_subvolumes", transferred.nested());
    }

    private static JsonObject conflictJson(Conflict conflict) {
        return JsonObject.of("name", conflict.name()).put("reason", conflict.reason());
    }
}
