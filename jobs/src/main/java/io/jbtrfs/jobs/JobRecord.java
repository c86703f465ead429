package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.replication.retention.Retention;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of a job's last run.
 *
 * @param doubt set for a while after the clock seems to have jumped
 * @param unchanged whether the subvolume still equalled its newest snapshot, so that none was taken
 */
record JobRecord(
        Instant lastRun,
        boolean failed,
        boolean unchanged,
        @Nullable Doubt doubt) {
    /** A time for which no run accounts. Either the machine was off, or the clock jumped. */
    record Doubt(Instant from, Instant to) {
        /** How long the user has to notice, and to put the clock right. */
        static final Duration GRACE = Duration.ofDays(7);

        Instant ends() {
            return to.plus(GRACE);
        }
    }

    static @Nullable Doubt doubtAt(
            ZonedDateTime clock, @Nullable JobRecord last, List<ListedSubvolume> snapshots, JobScope coverage) {
        Instant now = clock.toInstant();
        if (last == null) {
            return Retention.silentSince(
                            snapshots.stream().map(ListedSubvolume::subvolume).toList(), clock)
                    .map(since -> new Doubt(since, now))
                    .orElse(null);
        }
        Doubt old = last.doubt;
        if (old != null && !now.isBefore(old.to) && now.isBefore(old.ends())) {
            return old;
        }
        Instant sign = DatedSnapshot.newest(snapshots.stream().map(coverage::sight), now)
                .map(DatedSnapshot::time)
                .filter(time -> time.isAfter(last.lastRun) || last.lastRun.isAfter(now))
                .orElse(last.lastRun);

        return sign.plus(Retention.LONGEST_SILENCE).isBefore(now) ? new Doubt(sign, now) : null;
    }
}
