package io.jbtrfs.settings;

import java.time.Duration;

/** Parses and formats lengths of time. */
public final class Durations {
    /** Keeps sums with dates, and conversions to milliseconds, from overflowing. */
    private static final Duration LONGEST_TERM = Duration.ofDays(7 * 9_999_999L);

    private Durations() {}

    /**
     * Takes "90s", "10min", "36 H" and "1w 2d". A month has 30 days, and a year 365.
     *
     * @param bareMinutes whether "m" can only mean minutes. In a policy it means months.
     */
    public static Duration parse(String text, boolean bareMinutes) throws BadSettingException {
        Duration sum = Duration.ZERO;
        for (TimeTerm term : TimeTerm.parseAll(text)) {
            if (term.unit() == TimeTerm.Unit.MINUTE_OR_MONTH && !bareMinutes) {
                throw new BadSettingException(
                        "in '" + text + "', 'm' could be minutes or months: write 'min', or a number of days");
            }
            Duration unit = lengthOf(term.unit());
            if (term.count() > LONGEST_TERM.dividedBy(unit)) {
                throw refusal(text);
            }
            sum = sum.plus(unit.multipliedBy(term.count()));
        }
        if (sum.isZero()) {
            throw refusal(text);
        }
        return sum;
    }

    private static BadSettingException refusal(String text) {
        return new BadSettingException(
                "'" + text + "' is not a length of time: write a number above 0 and s, min, h, d or w, such as '36h'");
    }

    /** Rounded down to one unit: "45s", "20min", "36h", "9d". */
    public static String format(Duration duration) {
        if (duration.toMinutes() < 2) {
            return duration.toSeconds() + "s";
        }
        if (duration.toHours() < 2) {
            return duration.toMinutes() + "min";
        }
        return duration.toDays() < 3 ? duration.toHours() + "h" : duration.toDays() + "d";
    }

    private static Duration lengthOf(TimeTerm.Unit unit) {
        return switch (unit) {
            case SECOND -> Duration.ofSeconds(1);
            case MINUTE, MINUTE_OR_MONTH -> Duration.ofMinutes(1);
            case HOUR -> Duration.ofHours(1);
            case DAY -> Duration.ofDays(1);
            case WEEK -> Duration.ofDays(7);
            case MONTH -> Duration.ofDays(30);
            case YEAR -> Duration.ofDays(365);
        };
    }
}
