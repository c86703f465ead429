package io.jbtrfs.replication.retention;

import java.time.DayOfWeek;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which snapshots of a series stay.
 *
 * @param dayStart the hour at which a day begins
 */
public record Policy(Tiers tiers, Minimum minimum, DayOfWeek weekStart, int dayStart) {
    /** With neither tiers nor a minimum everything stays. Tiers alone also keep the latest snapshot. */
    public static Policy of(@Nullable Tiers tiers, @Nullable Minimum minimum, DayOfWeek weekStart, int dayStart) {
        Minimum implied = tiers == null ? Minimum.Fixed.ALL : Minimum.Fixed.LATEST;
        return new Policy(
                Objects.requireNonNullElse(tiers, Tiers.NONE),
                Objects.requireNonNullElse(minimum, implied),
                weekStart,
                dayStart);
    }

    public boolean keepsEverything() {
        return minimum == Minimum.Fixed.ALL;
    }
}
