package io.jbtrfs.replication.retention;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Name;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A name of the form {@code SERIES.STAMP[_N]}, ordered by time and then by N.
 *
 * @param series what comes before the stamp. Retention looks at each series alone.
 * @param hasTimeOfDay false for a stamp that is only a date
 */
public record DatedName(Name name, Bytes series, Instant time, boolean hasTimeOfDay, long counter)
        implements Comparable<DatedName> {
    /** Leaves room in a name for the longest stamp and a counter. */
    public static final int MAX_SERIES_LENGTH = 220;

    private static final long MAX_COUNTER = 1_000_000_000;
    private static final Pattern STAMP = Pattern.compile("(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)"
            + "(?:T(?<hour>\\d\\d)(?<minute>\\d\\d)(?:(?<second>\\d\\d)(?<offset>Z|[+-]\\d{4}))?)?"
            + "(?:_(?<counter>\\d{1,18}))?");
    private static final Comparator<DatedName> ORDER = Comparator.comparing(DatedName::time)
            .thenComparingLong(DatedName::counter)
            .thenComparing(DatedName::name);

    /** Empty for a name that is not ours. A stamp without an offset is read in the given zone. */
    public static Optional<DatedName> parse(Name name, ZoneId zone) {
        Bytes bytes = name.bytes();
        int dot = bytes.lastIndexOf('.');
        Matcher stamp = STAMP.matcher(bytes.slice(dot + 1, bytes.length()).toLosslessText());
        if (dot < 1 || !stamp.matches()) {
            return Optional.empty();
        }
        try {
            String counter = stamp.group("counter");
            return Optional.of(new DatedName(
                    name,
                    bytes.slice(0, dot),
                    timeOf(stamp, zone),
                    stamp.group("hour") != null,
                    counter == null ? 0 : Long.parseLong(counter)));
        } catch (DateTimeException noSuchDate) {
            return Optional.empty();
        }
    }

    /** The name for a new snapshot. If its stamp is taken, it counts on from the highest N in use. */
    public static Name next(Bytes series, StampFormat format, ZonedDateTime now, Collection<Name> taken) {
        Name plain = Name.of(series.toLosslessText() + "." + format.format(now));
        OptionalLong highest = taken.stream()
                .filter(name -> name.equals(plain)
                        || name.bytes().startsWith(plain.bytes().concat(Bytes.of("_"))))
                .flatMap(name -> parse(name, now.getZone()).stream())
                .filter(dated -> dated.series.equals(series))
                .mapToLong(DatedName::counter)
                .filter(counter -> counter < MAX_COUNTER)
                .max();
        return highest.isEmpty() ? plain : Name.of(plain.bytes().toLosslessText() + "_" + (highest.getAsLong() + 1));
    }

    private static Instant timeOf(Matcher stamp, ZoneId zone) {
        LocalDateTime local = LocalDateTime.of(
                number(stamp, "year"),
                number(stamp, "month"),
                number(stamp, "day"),
                number(stamp, "hour"),
                number(stamp, "minute"),
                number(stamp, "second"));
        String offset = stamp.group("offset");
        return offset == null ? local.atZone(zone).toInstant() : local.toInstant(ZoneOffset.of(offset));
    }

    private static int number(Matcher stamp, String group) {
        String digits = stamp.group(group);
        return digits == null ? 0 : Integer.parseInt(digits);
    }

    @Override
    public int compareTo(DatedName other) {
        return ORDER.compare(this, other);
    }
}
