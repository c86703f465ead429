package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.replication.retention.Retention;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of a job's last run.
 *
 * @param lastRun when a run last got as far as the snapshots, if one has
 * @param unfinished whether that run is under way, or was killed
 * @param doubt set for a while after the clock seems to have jumped
 * @param unchanged whether the subvolume still equalled its newest snapshot, so that none was taken
 */
public record JobRecord(
        @Nullable Instant lastRun,
        boolean failed,
        boolean unfinished,
        boolean unchanged,
        @Nullable Doubt doubt) {
    /** A time for which no run accounts. Either the machine was off, or the clock jumped. */
    public record Doubt(Instant from, Instant to) {
        /** How long the user has to notice, and to put the clock right. */
        private static final Duration GRACE = Duration.ofDays(7);

        public Instant ends() {
            return to.plus(GRACE);
        }
    }

    /** The record of a run that has just seen the job's snapshots. Until it ends, the last run's result stands. */
    public static JobRecord begun(
            ZonedDateTime now, @Nullable JobRecord last, List<ListedSubvolume> snapshots, JobScope scope) {
        return new JobRecord(
                now.toInstant(),
                last != null && (last.failed || last.unfinished),
                true,
                false,
                doubtAt(now, last, snapshots, scope));
    }

    private static @Nullable Doubt doubtAt(
            ZonedDateTime clock, @Nullable JobRecord last, List<ListedSubvolume> snapshots, JobScope scope) {
        Instant now = clock.toInstant();
        Instant lastRun = last == null ? null : last.lastRun;
        if (last == null || lastRun == null) {
            return Retention.silentSince(
                            snapshots.stream().map(ListedSubvolume::subvolume).toList(), clock)
                    .map(since -> new Doubt(since, now))
                    .orElse(null);
        }
        Doubt old = last.doubt;
        if (old != null && !now.isBefore(old.to) && now.isBefore(old.ends())) {
            return old;
        }
        List<Instant> dates = snapshots.stream()
                .map(snapshot -> scope.withTime(snapshot).time())
                .filter(time -> !time.isAfter(now))
                .toList();
        Instant since = lastRun.isAfter(now) && !dates.isEmpty() ? Collections.max(dates) : lastRun;
        return lastSignOfLife(since, dates).plus(Retention.LONGEST_SILENCE).isBefore(now)
                ? new Doubt(since, now)
                : null;
    }

    /**
     * Takes the dates of snapshots in the order in which they were made. One that was there at the last run counts
     * whatever its date, since that run's clock may have been behind. A later one counts only if no gap comes before it.
     */
    private static Instant lastSignOfLife(Instant lastRun, List<Instant> dates) {
        int known = dates.size();
        while (known > 0 && dates.get(known - 1).isAfter(lastRun)) {
            known--;
        }
        Instant sign = lastRun;
        for (int i = 0; i < dates.size(); i++) {
            Instant date = dates.get(i);
            if (date.isAfter(sign)
                    && (i < known || !sign.plus(Retention.LONGEST_SILENCE).isBefore(date))) {
                sign = date;
            }
        }
        return sign;
    }
}
