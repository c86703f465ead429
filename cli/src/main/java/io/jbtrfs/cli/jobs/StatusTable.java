package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.settings.ByteSizes;
import io.jbtrfs.settings.Durations;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints a status for people: a row for each job, and below it one for each of its targets. */
final class StatusTable {
    private static final int TERMINAL_WIDTH = 80;
    private static final List<String> HEADINGS =
            List.of("JOB, TARGET", "NEWEST", "AGE", "BEHIND", "PARTIAL", "FREE", "STATE");

    private StatusTable() {}

    static void print(Console console, Status status) throws IOException {
        List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
        for (Status.OfJob job : status.jobs()) {
            String state = job.error() == null && !job.stale() && job.lastRunFailed()
                    ? "failed"
                    : state(job.stale(), job.error());
            rows.add(row(job.job().name(), job.newest(), status.now(), null, null, job.freeBytes(), state));
            for (Status.OfTarget target : job.targets()) {
                rows.add(row(
                        "  " + target.target().location(),
                        target.newest(),
                        status.now(),
                        target.behind(),
                        target.partialTransfers(),
                        target.freeBytes(),
                        state(target)));
            }
        }
        int[] widths = IntStream.range(0, HEADINGS.size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        int excess = IntStream.of(widths).sum() + 2 * (widths.length - 1) - TERMINAL_WIDTH;
        if (excess > 0 && console.out().isTerminal()) {
            widths[0] = Math.max(widths[0] - excess, HEADINGS.getFirst().length());
        }
        for (List<String> row : rows) {
            print(console, row, widths);
        }
    }

    /** A location that is too long for its column gets a line of its own. */
    private static void print(Console console, List<String> row, int[] widths) throws IOException {
        boolean ownLine = row.getFirst().length() > widths[0];
        if (ownLine) {
            console.println(row.getFirst());
        }
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < widths.length; column++) {
            boolean number = column >= 2 && column < widths.length - 1;
            String format = "%" + (number ? "" : "-") + widths[column] + "s  ";
            line.append(String.format(format, column == 0 && ownLine ? "" : row.get(column)));
        }
        console.println(line.toString().stripTrailing());
    }

    private static List<String> row(
            String subject,
            @Nullable DatedSnapshot newest,
            Instant now,
            @Nullable Long behind,
            @Nullable Long partials,
            @Nullable Long free,
            String state) {
        return List.of(
                subject,
                newest == null ? "-" : newest.name().toString(),
                newest == null ? "-" : Durations.format(newest.age(now)),
                Objects.toString(behind, "-"),
                Objects.toString(partials, "-"),
                free == null ? "-" : ByteSizes.format(free),
                state);
    }

    private static String state(Status.OfTarget target) {
        boolean diskWarnings =
                target.disk() != null && !target.disk().warnings().isEmpty();
        return diskWarnings && !target.stale() ? "DISK" : state(target.stale(), target.error());
    }

    private static String state(boolean stale, @Nullable IOException error) {
        return stale ? "STALE" : error == null ? "ok" : "away";
    }
}
