package io.jbtrfs.settings;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lengths of time as people write and read them. */
public final class Durations {
    private static final Pattern TERM = Pattern.compile("\\h*(\\d{1,7})\\h*([a-z]+)\\h*");

    private Durations() {}

    /**
     * Takes "90s", "10min", "36 H" and "1w 2d".
     *
     * @param bareMinutes whether "m" can only mean minutes. In a policy it means months.
     */
    public static Duration parse(String text, boolean bareMinutes) throws BadSettingException {
        Matcher term = TERM.matcher(text.toLowerCase(Locale.ROOT));
        Duration sum = Duration.ZERO;
        while (term.lookingAt()) {
            if (term.group(2).equals("m") && !bareMinutes) {
                throw new BadSettingException(
                        "in '" + text + "', 'm' could be minutes or months: write 'min', or a number of days");
            }
            Duration unit = unit(term.group(2));
            if (unit == null) {
                break;
            }
            sum = sum.plus(unit.multipliedBy(Long.parseLong(term.group(1))));
            term.region(term.end(), term.regionEnd());
        }
        if (term.regionStart() < term.regionEnd() || sum.isZero()) {
            throw new BadSettingException("'" + text
                    + "' is not a length of time: write a number above 0 and s, min, h, d or w, such as '36h'");
        }
        return sum;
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

    private static @Nullable Duration unit(String word) {
        return switch (word) {
            case "s", "sec", "second", "seconds" -> Duration.ofSeconds(1);
            case "m", "min", "minute", "minutes" -> Duration.ofMinutes(1);
            case "h", "hour", "hours" -> Duration.ofHours(1);
            case "d", "day", "days" -> Duration.ofDays(1);
            case "w", "week", "weeks" -> Duration.ofDays(7);
            default -> null;
        };
    }
}
