package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.ProgressLine;
import io.jbtrfs.cli.replicate.TransferNarrator;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.run.RunListener;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.retention.Verdict;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prints a run as it goes. Trouble with the output does not stop the backups. */
final class RunReport implements RunListener {
    /** The job and the location are absent from what concerns the whole run. */
    record LocatedEvent(@Nullable Job job, @Nullable Location location, RunEvent event) {}

    private final Invocation invocation;
    private final boolean dryRun;
    private final boolean forceProgress;
    private final boolean text;
    private final List<LocatedEvent> entries = new ArrayList<>();
    private final List<Map.Entry<String, String>> held = new ArrayList<>();
    private @Nullable ProgressLine progress;
    private @Nullable Target followed;
    private String heading = "";
    private @Nullable IOException outputFailure;

    RunReport(Invocation invocation, boolean dryRun, boolean forceProgress) {
        this.invocation = invocation;
        this.dryRun = dryRun;
        this.forceProgress = forceProgress;
        this.text = !invocation.json() && (dryRun || !invocation.quiet());
    }

    List<LocatedEvent> entries() {
        return entries;
    }

    void finish() throws IOException {
        if (dryRun) {
            invocation.note("This was a dry run: nothing was changed.");
        }
        if (outputFailure != null) {
            throw new IOException("cannot print the report: " + outputFailure.getMessage(), outputFailure);
        }
    }

    @Override
    public void on(RunEvent event) {
        entries.add(new LocatedEvent(null, null, event));
        show("", event);
    }

    @Override
    public void on(Job job, Location location, RunEvent event) {
        entries.add(new LocatedEvent(job, location, event));
        show(job.name() + ": " + location, event);
    }

    @Override
    public ReplicationListener transfersBegin(Job job, Target target) throws IOException {
        if (progress != null) {
            // The one line is taken by transfers that have stalled.
            return ReplicationListener.NONE;
        }
        ProgressLine line = ProgressLine.start(invocation, forceProgress, true);
        progress = line;
        followed = target;
        // The run's own lines say what was sent. How it is going is for those who watch.
        boolean verbose = invocation.verbosity() > 0;
        return verbose || line.isShown()
                ? new TransferNarrator(invocation, line, verbose, false)
                : ReplicationListener.NONE;
    }

    @Override
    public void transfersEnded(Job job, Target target) {
        if (!target.equals(followed)) {
            return;
        }
        Optional.ofNullable(progress).ifPresent(ProgressLine::close);
        progress = null;
        held.forEach(entry -> print(entry.getKey(), entry.getValue()));
        held.clear();
    }

    private void show(String subject, RunEvent event) {
        String prefix = subject.isEmpty() ? "" : subject + ": ";
        switch (event) {
            case RunEvent.Failure(Throwable cause) -> Failures.report(invocation, prefix, cause);
            case RunEvent.Warning warning -> EventText.printWarning(invocation, prefix, warning);
            case RunEvent.Away away -> {
                print(subject, EventText.of(invocation, away));
                Failures.printTrace(invocation, away.cause());
            }
            case RunEvent.Excused(IOException cause) -> {
                print(subject, Failures.describe(invocation, cause));
                Failures.printTrace(invocation, cause);
            }
            case RunEvent.CommandOutput(String line) -> invocation.detail(prefix + line);
            case RunEvent.Retrying retry -> invocation.note(prefix + EventText.of(invocation, retry));
            case RunEvent.Note(String message) -> print(subject, message);
            case RunEvent.Snapshotted(Name name) -> print(subject, VerdictLines.row("snapshot", name, ""));
            case RunEvent.NotSnapshotted(String reason) -> print(subject, "no snapshot: " + reason);
            case RunEvent.Sent sent -> print(subject, VerdictLines.row("send", sent.name(), describe(sent)));
            case RunEvent.Verified(Name name, long paths) ->
                print(subject, VerdictLines.row("verify", name, paths + " paths, all equal"));
            case RunEvent.Judged(Verdict verdict) ->
                VerdictLines.of(verdict, invocation, dryRun).ifPresent(line -> print(subject, line));
        }
    }

    private String describe(RunEvent.Sent sent) {
        return (dryRun ? "about " : "")
                + ByteSizes.format(sent.bytes())
                + (sent.parent() == null ? " in full: " + sent.fullReason() : " since " + sent.parent());
    }

    private void print(String subject, String line) {
        if (!text) {
            return;
        }
        if (progress != null && progress.isShown()) {
            // It would be printed into the progress line.
            held.add(Map.entry(subject, line));
            return;
        }
        try {
            if (!subject.equals(heading)) {
                heading = subject;
                invocation.console().println(subject);
            }
            invocation.console().println("  " + line);
        } catch (IOException e) {
            outputFailure = e;
        }
    }
}
