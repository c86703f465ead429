package io.jbtrfs.replication.retention;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.settings.TimeTerm;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** For how many hours, days, weeks, months and years the first snapshot of each stays, such as "14d 8w *y". */
public record Tiers(Map<Period, Long> limits) {
    public static final Tiers NONE = new Tiers(Map.of());

    public Tiers {
        limits = Map.copyOf(limits);
    }

    /**
     * Takes any case and spacing.
     *
     * @throws IllegalArgumentException with a message for the user
     */
    public static Tiers parse(String text) {
        if (TimeTerm.normalize(text).equals("no")) {
            return NONE;
        }
        Map<Period, Long> limits = new EnumMap<>(Period.class);
        for (TimeTerm term : TimeTerm.parseAll(text)) {
            Period period = Period.of(term.unit()).orElseThrow(() -> refusal(text));
            if (limits.put(period, term.count()) != null) {
                throw new IllegalArgumentException(
                        "the policy '" + ByteText.printable(text) + "' gives '" + period.letter() + "' twice");
            }
        }
        if (limits.isEmpty()) {
            throw refusal(text);
        }
        return new Tiers(limits);
    }

    private static IllegalArgumentException refusal(String text) {
        return new IllegalArgumentException("'" + ByteText.printable(text)
                + "' is not a policy: write counts of h, d, w, m and y, such as '48h 14d 8w 12m *y'");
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
                        .map(tier -> (tier.getValue() == TimeTerm.UNLIMITED ? "*" : String.valueOf(tier.getValue()))
                                + tier.getKey().letter())
                        .collect(Collectors.joining(" "));
    }
}
