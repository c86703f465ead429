package io.jbtrfs.kernel.admin;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A quota group's level and number, packed as btrfs does. Level 0 has one group for each subvolume, under its id. */
public record QgroupId(long packed) implements Comparable<QgroupId> {
    private static final int NUMBER_BITS = 48;
    private static final Pattern FORM = Pattern.compile("(?:([0-9]{1,5})/)?([0-9]{1,15})");

    /** Takes 1/100, and 256 for 0/256. */
    public static Optional<QgroupId> parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            return Optional.empty();
        }
        long level = form.group(1) == null ? 0 : Long.parseLong(form.group(1));
        long number = Long.parseLong(form.group(2));
        return level > 0xFFFF || number >>> NUMBER_BITS != 0
                ? Optional.empty()
                : Optional.of(new QgroupId(level << NUMBER_BITS | number));
    }

    public int level() {
        return (int) (packed >>> NUMBER_BITS);
    }

    public long number() {
        return packed & ((1L << NUMBER_BITS) - 1);
    }

    @Override
    public int compareTo(QgroupId other) {
        return Long.compareUnsigned(packed, other.packed);
    }

    @Override
    public String toString() {
        return level() + "/" + number();
    }
}
