package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.util.Optional;

/** Words the lines in which {@code run} and {@code prune} say what happens to each snapshot. */
final class VerdictLines {
    private VerdictLines() {}

    /** What stays is shown in a dry run, and with -v. */
    static Optional<String> of(Verdict verdict, Invocation invocation, boolean dryRun) {
        String reason = verdict.reason();
        if (reason == null) {
            return Optional.of(row("delete", verdict.snapshot().name(), ""));
        }
        return Optional.of(row("keep", verdict.snapshot().name(), reason))
                .filter(_ -> dryRun || invocation.verbosity() > 0);
    }

    static String row(String action, Name name, String detail) {
        return String.format("%-8s  %-20s  %s", action, name, detail).stripTrailing();
    }
}
