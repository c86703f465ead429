package io.jbtrfs.jobs;

import io.jbtrfs.model.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** A snapshot's name and the time that it stands for. */
public record DatedSnapshot(Name name, Instant time) {
    /** Names made in another time zone can be this far ahead. */
    private static final Duration LEEWAY = Duration.ofDays(1);

    /** The newest that is believable. One from the future would hide for years that backups have stopped. */
    public static Optional<DatedSnapshot> newest(Stream<DatedSnapshot> all, Instant now) {
        return all.filter(one -> one.time.isBefore(now.plus(LEEWAY)))
                .reduce((best, next) -> next.time.isBefore(best.time) ? best : next);
    }

    public Duration age(Instant now) {
        return time.isAfter(now) ? Duration.ZERO : Duration.between(time, now);
    }
}
