package io.jbtrfs.replication.retention;

import io.jbtrfs.model.ByteText;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** For how many hours, days, weeks, months and years the first snapshot of each stays, such as "14d 8w *y". */
public record Tiers(Map<Period, Long> limits) {
    public static final Tiers NONE = new Tiers(Map.of());

    private static final long UNLIMITED = Long.MAX_VALUE;
    private static final Pattern TERM = Pattern.compile("(\\*|\\d{1,9})\\h*([a-z]+)[\\h\\s,]*");

    public Tiers {
        limits = Map.copyOf(limits);
    }

    /**
     * Takes any case and spacing.
     *
     * @throws IllegalArgumentException with a message for the user
     */
    public static Tiers parse(String text) {
        String terms = normalize(text);
        if (terms.equals("no")) {
            return NONE;
        }
        Map<Period, Long> limits = new EnumMap<>(Period.class);
        Matcher term = TERM.matcher(terms);
        int position = 0;
        do {
            Period period = term.region(position, terms.length()).lookingAt()
                    ? Period.named(term.group(2)).orElse(null)
                    : null;
            if (period == null) {
                throw new IllegalArgumentException("'" + ByteText.printable(text)
                        + "' is not a policy: write counts of h, d, w, m and y, such as '48h 14d 8w 12m *y'");
            }
            if (limits.put(period, term.group(1).equals("*") ? UNLIMITED : Long.parseLong(term.group(1))) != null) {
                throw new IllegalArgumentException(
                        "the policy '" + ByteText.printable(text) + "' gives '" + period.letter() + "' twice");
            }
            position = term.end();
        } while (position < terms.length());
        return new Tiers(limits);
    }

    static String normalize(String text) {
        return text.replaceAll("\\h", " ").strip().toLowerCase(Locale.ROOT);
    }

    boolean keeps(Period period, long age) {
        long limit = limits.getOrDefault(period, 0L);
        return limit > 0 && age <= limit;
    }

    @Override
    public String toString() {
        if (limits.isEmpty()) {
            return "no";
        }
        return new TreeMap<>(limits)
                .entrySet().stream()
                        .map(tier -> (tier.getValue() == UNLIMITED ? "*" : String.valueOf(tier.getValue()))
                                + tier.getKey().letter())
                        .collect(Collectors.joining(" "));
    }
}
