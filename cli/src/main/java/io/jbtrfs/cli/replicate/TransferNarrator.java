package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.ProgressLine;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.PlannedTransfer;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Transferred;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Says on stderr what a replication is doing, and moves its progress line. */
public final class TransferNarrator implements ReplicationListener {
    private final Invocation invocation;
    private final ProgressLine progress;
    private final boolean announcesSteps;
    private final boolean announcesRetries;
    private final Set<Name> announced = new HashSet<>();
    private long finishedBytes;

    public TransferNarrator(
            Invocation invocation, ProgressLine progress, boolean announcesSteps, boolean announcesRetries) {
        this.announcesRetries = announcesRetries;
        this.announcesSteps = announcesSteps;
        this.invocation = invocation;
        this.progress = progress;
    }

    @Override
    public boolean wantsSizes() {
        return progress.isShown();
    }

    @Override
    public void planned(Plan plan) {
        long resumed =
                plan.steps().stream().mapToLong(PlannedTransfer::resumedAt).sum();
        progress.reset(finishedBytes + resumed, finishedBytes + resumed + plan.estimatedBytes());
    }

    @Override
    public void discarded(PartialTransfer partial) {
        invocation.note(partial.identity().name() + ": discarded a partial transfer that cannot be continued");
    }

    @Override
    public void started(PlannedTransfer step) {
        progress.label(step.name().toString());
        if (step.restartReason() != null) {
            invocation.note(step.name() + ": starting again, because " + step.restartReason());
        }
        if (announcesSteps) {
            invocation.note(step.name() + ": " + describe(step));
            if (announced.add(step.name())) {
                noteNested(invocation, step);
            }
        }
    }

    @Override
    public void advanced(long bytes) {
        progress.advance(bytes);
    }

    @Override
    public void finished(Transferred transferred) {
        finishedBytes += transferred.step().resumedAt() + transferred.step().estimatedBytes();
    }

    @Override
    public void retrying(IOException cause, int attempt, Duration delay) {
        if (announcesRetries) {
            Failures.noteRetry(invocation, cause, attempt, delay);
        }
    }

    static String describe(PlannedTransfer step) {
        ListedSubvolume parent = step.parent();
        String kind = parent == null ? "full send" : "incremental from " + parent.path();
        if (step.resumedAt() > 0) {
            return kind + ", resuming at " + ByteSizes.format(step.resumedAt());
        }
        return parent == null ? kind + ", because " + step.fullReason() : kind;
    }

    static void noteNested(Invocation invocation, PlannedTransfer step) {
        for (BytePath nested : step.nested()) {
            invocation.note(step.name() + ": leaves out the nested subvolume '" + nested + "'");
        }
    }
}
