package io.jbtrfs.replication.retention;

import io.jbtrfs.settings.TimeTerm;
import java.util.Optional;

/** The units of a policy, finest first. */
public enum Period {
    HOUR('h', "hour", "hourly"),
    DAY('d', "day", "daily"),
    WEEK('w', "week", "weekly"),
    MONTH('m', "month", "monthly"),
    YEAR('y', "year", "yearly");

    private final char letter;
    private final String noun;
    private final String adjective;

    Period(char letter, String noun, String adjective) {
        this.letter = letter;
        this.noun = noun;
        this.adjective = adjective;
    }

    /** In a policy, "m" is a month. Empty for what is finer than an hour. */
    static Optional<Period> of(TimeTerm.Unit unit) {
        return switch (unit) {
            case SECOND, MINUTE -> Optional.empty();
            case HOUR -> Optional.of(HOUR);
            case DAY -> Optional.of(DAY);
            case WEEK -> Optional.of(WEEK);
            case MONTH, MINUTE_OR_MONTH -> Optional.of(MONTH);
            case YEAR -> Optional.of(YEAR);
        };
    }

    char letter() {
        return letter;
    }

    /** Such as "daily, 3 days old". */
    String describeKeeper(long age) {
        if (age == 0) {
            return adjective + (this == DAY ? ", today" : ", this " + noun);
        }
        return adjective + ", " + age + " " + noun + (age == 1 ? "" : "s") + " old";
    }
}
