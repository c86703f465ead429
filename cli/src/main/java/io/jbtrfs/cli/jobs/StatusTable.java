package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.status.Problem;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.settings.ByteSizes;
import io.jbtrfs.settings.Durations;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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
            rows.add(row(job.job().name(), job.newest(), status.now(), null, null, job.freeBytes(), state(job)));
            for (Status.OfTarget target : job.targets()) {
                rows.add(row(
                        "  " + target.target().location(),
                        target.newest(),
                        status.now(),
                        target.behind(),
                        target.partialTransfers(),
                        target.freeBytes(),
                        state(target, job)));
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

    private static String state(Status.OfJob job) {
        return worst(job.problems())
                .orElse(
                        job.error() != null
                                ? "away"
                                : job.lastRunFailed() ? "failed" : job.isHealthy() ? "ok" : "unhealthy");
    }

    private static String state(Status.OfTarget target, Status.OfJob job) {
        if (!target.isHealthy()) {
            return worst(target.problems()).orElseThrow();
        }
        if (target.disk() != null && !target.disk().warnings().isEmpty()) {
            return "DISK";
        }
        boolean leftBehind = job.lastRunFailed() && !Objects.equals(target.behind(), 0L);
        return target.error() != null ? "away" : target.newest() == null ? "empty" : leftBehind ? "behind" : "ok";
    }

    private static Optional<String> worst(List<Problem> problems) {
        return problems.stream()
                .map(Problem::kind)
                .min(Comparator.naturalOrder())
                .map(Enum::name);
    }
}
