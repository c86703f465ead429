package io.jbtrfs.it.simulation;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The parts of a snapshot's name. The simulation reads names itself, since it judges the product's reading. */
record Stamp(String series, LocalDateTime time, int counter) {
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmm");
    private static final Pattern NAME = Pattern.compile("(\\w+)\\.(\\d{8}T\\d{4})(?:_(\\d+))?");

    static String name(String series, LocalDateTime time) {
        return series + "." + FORMAT.format(time);
    }

    static Stamp of(String name) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches()) {
            throw new AssertionError("'" + name + "' is no snapshot's name");
        }
        return new Stamp(
                parts.group(1),
                LocalDateTime.parse(parts.group(2), FORMAT),
                parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3)));
    }

    /** False for another series. */
    boolean precedes(Stamp other) {
        return series.equals(other.series)
                && (time.isBefore(other.time) || (time.equals(other.time) && counter < other.counter));
    }

    boolean precedesOnItsDay(Stamp other) {
        return precedes(other) && time.toLocalDate().equals(other.time.toLocalDate());
    }

    /** How many midnights have passed since. */
    long daysOld(LocalDateTime now) {
        return ChronoUnit.DAYS.between(time.toLocalDate(), now.toLocalDate());
    }
}
