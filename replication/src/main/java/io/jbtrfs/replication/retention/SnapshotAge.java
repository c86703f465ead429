package io.jbtrfs.replication.retention;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;

/** How many hours, days, weeks, months and years ago a snapshot's own began, by the wall clock. */
record SnapshotAge(long hours, long days, long weeks, long months, long years) {
    static SnapshotAge of(DatedName snapshot, Policy policy, ZonedDateTime now) {
        LocalDateTime taken = LocalDateTime.ofInstant(snapshot.time(), now.getZone());
        int sinceDayStart = taken.getHour() - (snapshot.hasTimeOfDay() ? policy.dayStart() : 0);
        int weekday = taken.getDayOfWeek().getValue() - (sinceDayStart < 0 ? 1 : 0);
        int daysIntoWeek = Math.floorMod(weekday - policy.weekStart().getValue(), 7);

        long hours = hoursOld(snapshot, now);
        long days = (hours + Math.floorMod(sinceDayStart, 24)) / 24;
        // A week belongs to the month and year in which it began. Like btrbk, count back from the calendar date even
        // in the hours before the day's start.
        LocalDate weekBegan = taken.toLocalDate().minusDays(daysIntoWeek);
        long years = now.getYear() - (long) weekBegan.getYear();
        long months = years * 12 + now.getMonthValue() - weekBegan.getMonthValue();
        return new SnapshotAge(hours, days, (days + daysIntoWeek) / 7, months, years);
    }

    /** Negative for a snapshot that is dated in a future hour. */
    static long hoursOld(DatedName snapshot, ZonedDateTime now) {
        return ChronoUnit.HOURS.between(
                LocalDateTime.ofInstant(snapshot.time(), now.getZone()).truncatedTo(ChronoUnit.HOURS),
                now.toLocalDateTime().truncatedTo(ChronoUnit.HOURS));
    }

    long in(Period period) {
        return switch (period) {
            case HOUR -> hours;
            case DAY -> days;
            case WEEK -> weeks;
            case MONTH -> months;
            case YEAR -> years;
        };
    }
}
