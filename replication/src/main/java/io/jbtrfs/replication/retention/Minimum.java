package io.jbtrfs.replication.retention;

import io.jbtrfs.model.ByteText;
import io.jbtrfs.settings.Spelling;
import io.jbtrfs.settings.TimeTerm;
import java.util.List;
import java.util.Locale;

/** What stays whatever the tiers say. Its text is what {@link #parse} reads. */
public sealed interface Minimum {
    enum Fixed implements Minimum {
        ALL,
        LATEST,
        NO;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Everything whose age, in this unit, is at most the count. */
    record Within(long count, Period period) implements Minimum {
        @Override
        public String toString() {
            return Long.toString(count) + period.letter();
        }
    }

    /**
     * Takes any case and spacing.
     *
     * @throws IllegalArgumentException with a message for the user
     */
    static Minimum parse(String text) {
        String word = TimeTerm.normalize(text);
        for (Fixed fixed : Fixed.values()) {
            if (fixed.toString().equals(word)) {
                return fixed;
            }
        }
        List<TimeTerm> terms = TimeTerm.parseAll(text);
        Period period = terms.size() == 1 && terms.getFirst().count() != TimeTerm.UNLIMITED
                ? Period.of(terms.getFirst().unit()).orElse(null)
                : null;
        if (period == null) {
            throw new IllegalArgumentException("'" + ByteText.printable(text)
                    + "' is not a minimum"
                    + Spelling.nearest(word, List.of("all", "latest", "no"))
                            .map(near -> "; did you mean '" + near + "'?")
                            .orElse(": write 'all', 'latest', 'no' or one age, such as '2d'"));
        }
        return new Within(terms.getFirst().count(), period);
    }
}
