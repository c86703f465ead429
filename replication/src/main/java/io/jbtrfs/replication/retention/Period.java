package io.jbtrfs.replication.retention;

import java.util.Arrays;
import java.util.List;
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

    /** Reads "d", "day", "days" or "daily", in lower case. */
    static Optional<Period> named(String word) {
        return Arrays.stream(values())
                .filter(period -> List.of(
                                String.valueOf(period.letter), period.noun, period.noun + "s", period.adjective)
                        .contains(word))
                .findFirst();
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
