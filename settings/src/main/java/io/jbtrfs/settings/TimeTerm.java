package io.jbtrfs.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A count and a unit of time, such as "36h". Lengths of time and retention policies are both lists of these. Each
 * setting decides which terms make sense for it, and what a bare "m" means.
 */
public record TimeTerm(long count, Unit unit) {
    /** The count that is written "*". */
    public static final long UNLIMITED = Long.MAX_VALUE;

    private static final Pattern TERM = Pattern.compile("(\\*|\\d{1,9}) *([a-z]+)[\\s,]*");

    public enum Unit {
        SECOND,
        MINUTE,
        HOUR,
        DAY,
        WEEK,
        MONTH,
        YEAR,
        /** A bare "m". */
        MINUTE_OR_MONTH
    }

    /** Takes "90s", "36 H", "1w 2d" and "14 daily, *y". Empty unless the whole text consists of terms. */
    public static List<TimeTerm> parseAll(String text) {
        List<TimeTerm> terms = new ArrayList<>();
        Matcher term = TERM.matcher(normalize(text));
        while (term.regionStart() < term.regionEnd()) {
            Unit unit = term.lookingAt() ? unit(term.group(2)) : null;
            if (unit == null) {
                return List.of();
            }
            terms.add(new TimeTerm(term.group(1).equals("*") ? UNLIMITED : Long.parseLong(term.group(1)), unit));
            term.region(term.end(), term.regionEnd());
        }
        return terms;
    }

    /** In lower case, with plain spaces, and none at either end. */
    public static String normalize(String text) {
        return text.replaceAll("\\h", " ").strip().toLowerCase(Locale.ROOT);
    }

    private static @Nullable Unit unit(String word) {
        return switch (word) {
            case "s", "sec", "second", "seconds" -> Unit.SECOND;
            case "min", "minute", "minutes" -> Unit.MINUTE;
            case "h", "hour", "hours", "hourly" -> Unit.HOUR;
            case "d", "day", "days", "daily" -> Unit.DAY;
            case "w", "week", "weeks", "weekly" -> Unit.WEEK;
            case "month", "months", "monthly" -> Unit.MONTH;
            case "y", "year", "years", "yearly" -> Unit.YEAR;
            case "m" -> Unit.MINUTE_OR_MONTH;
            default -> null;
        };
    }
}
