package io.jbtrfs.jobs.status;

import io.jbtrfs.jobs.DatedSnapshot;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.settings.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the series of one job whose newest snapshot or replica is too old.
 *
 * @param noun what is being judged: "snapshot" or "replica"
 * @param required whether a series with none at all is a problem even without a max-age
 * @param unchangedAt when a run last found the subvolume equal to the newest of what is being judged
 */
record Freshness(
        Job job,
        String noun,
        boolean required,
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
     * @param expected the series that should have one
     * @param ofOthers the newest replica under one of these names that is not the job's own
     */
    List<Problem> problems(Map<Bytes, DatedSnapshot> newest, Set<Bytes> expected, @Nullable DatedSnapshot ofOthers) {
        if (newest.isEmpty()) {
            return missing(noun, ofOthers).stream().toList();
        }
        Instant freshest = Collections.max(
                newest.values().stream().map(DatedSnapshot::time).toList());
        List<Problem> problems = new ArrayList<>();
        for (Bytes series : expected) {
            String which = noun + (expected.size() > 1 ? " of '" + series + "'" : "");
            DatedSnapshot last = newest.get(series);
            (last == null ? missing(which, ofOthers) : tooOld(which, series, last, freshest, ofOthers))
                    .ifPresent(problems::add);
        }
        return problems;
    }

    private Optional<Problem> missing(String which, @Nullable DatedSnapshot ofOthers) {
        String message = "no " + which + " is known" + whose(ofOthers);
        return maxAge != null
                ? stale(message + limit(maxAge))
                : Optional.of(new Problem(Problem.Kind.EMPTY, message)).filter(_ -> required);
    }

    private Optional<Problem> tooOld(
            String which, Bytes series, DatedSnapshot last, Instant freshest, @Nullable DatedSnapshot ofOthers) {
        Instant time = last.time();
        Instant confirmed =
                unchangedAt != null && unchangedAt.isAfter(time) && series.equals(job.series()) ? unchangedAt : time;
        String age = "the newest " + which + " is " + Durations.format(last.age(now)) + " old";
        if (maxAge != null) {
            return confirmed.plus(maxAge).isBefore(now)
                    ? stale(age + whose(isLater(ofOthers, time) ? ofOthers : null) + limit(maxAge))
                    : Optional.empty();
        }
        if (confirmed.plus(LAG_BEHIND_OTHER_SERIES).isBefore(freshest)) {
            return stale(age + ", though other series go on; if it has ended, move its snapshots away");
        }
        return time.equals(freshest) && isLater(ofOthers, confirmed.plus(LAG_BEHIND_OTHER_MACHINES))
                ? stale(age + whose(ofOthers))
                : Optional.empty();
    }

    private static String whose(@Nullable DatedSnapshot ofOthers) {
        return ofOthers == null ? "" : " ('" + ofOthers.name() + "' may be another machine's)";
    }

    private static boolean isLater(@Nullable DatedSnapshot snapshot, Instant time) {
        return snapshot != null && snapshot.time().isAfter(time);
    }

    private static String limit(Duration maxAge) {
        return ", and max-age is " + Durations.format(maxAge);
    }

    private static Optional<Problem> stale(String message) {
        return Optional.of(new Problem(Problem.Kind.STALE, message));
    }
}
