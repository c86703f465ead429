package io.jbtrfs.jobs.status;

import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.settings.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the series of one job whose newest snapshot or replica is too old.
 *
 * @param noun what is being judged: "snapshot" or "replica"
 * @param unchangedAt when a run last found the subvolume equal to the newest of what is being judged
 */
record Freshness(
        Job job,
        String noun,
        @Nullable Duration maxAge,
        @Nullable Instant unchangedAt,
        Instant now) {
    /** Longer than a month, which is the longest usual interval between snapshots. */
    private static final Duration LAG_BEHIND_OTHER_SERIES = Duration.ofDays(35);

    /** Longer than a day, so that two machines that both run nightly are both fresh. */
    private static final Duration LAG_BEHIND_OTHER_MACHINES = Duration.ofHours(36);

    /**
     * Without a max-age, a series is stale only by comparison.
     *
     * @param newest of each series that has any
     * @param expected the series that should have one, each with the time since when
     * @param ofOthers the newest replica under one of these names that is not the job's own
     */
    List<Problem> problems(
            Map<Bytes, DatedSnapshot> newest, Map<Bytes, Instant> expected, @Nullable DatedSnapshot ofOthers) {
        if (newest.isEmpty() && maxAge != null) {
            return List.of(stale("no " + noun + " is known" + whose(ofOthers) + limit(maxAge)));
        }
        Instant freshest = newest.values().stream()
                .map(DatedSnapshot::time)
                .max(Comparator.naturalOrder())
                .orElse(Instant.MIN);
        List<Problem> problems = new ArrayList<>();
        expected.forEach((series, since) -> {
            DatedSnapshot last = newest.get(series);
            Instant time = last == null ? since : last.time();
            Instant confirmed = unchangedAt != null && unchangedAt.isAfter(time) && series.equals(job.series())
                    ? unchangedAt
                    : time;
            String which = noun + (expected.size() > 1 ? " of '" + series + "'" : "");
            String age = last == null
                    ? "no " + which + " is known"
                    : "the newest " + which + " is " + Durations.format(last.age(now)) + " old";
            if (maxAge != null) {
                if (confirmed.plus(maxAge).isBefore(now)) {
                    problems.add(stale(age + whose(isLater(ofOthers, time) ? ofOthers : null) + limit(maxAge)));
                }
            } else if (confirmed.plus(LAG_BEHIND_OTHER_SERIES).isBefore(freshest)) {
                problems.add(stale(age + ", though other series go on; if it has ended, move its snapshots away"));
            } else if (last != null
                    && time.equals(freshest)
                    && isLater(ofOthers, confirmed.plus(LAG_BEHIND_OTHER_MACHINES))) {
                problems.add(stale(age + whose(ofOthers)));
            }
        });
        return problems;
    }

    static String whose(@Nullable DatedSnapshot ofOthers) {
        return ofOthers == null ? "" : " ('" + ofOthers.name() + "' may be another machine's)";
    }

    private static boolean isLater(@Nullable DatedSnapshot snapshot, Instant time) {
        return snapshot != null && snapshot.time().isAfter(time);
    }

    private static String limit(Duration maxAge) {
        return ", and max-age is " + Durations.format(maxAge);
    }

    private static Problem stale(String message) {
        return new Problem(Problem.Kind.STALE, message);
    }
}
