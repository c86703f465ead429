package io.jbtrfs.model;

import java.util.Arrays;

/** A set of inode numbers, kept as sorted ranges. */
public final class InodeRanges {
    public static final InodeRanges ALL =
            new Builder().add(ObjectId.TOP_DIRECTORY, ObjectId.LAST_INODE).build();

    /** What {@link #ceiling} gives past the last member. */
    public static final long NONE = Long.MAX_VALUE;

    private final long[] firsts;
    private final long[] lasts;

    private InodeRanges(long[] firsts, long[] lasts) {
        this.firsts = firsts;
        this.lasts = lasts;
    }

    /** The lowest member that is at least the given number. */
    public long ceiling(long inode) {
        int found = Arrays.binarySearch(lasts, inode);
        int index = found >= 0 ? found : -found - 1;
        return index == lasts.length ? NONE : Math.max(inode, firsts[index]);
    }

    /** Takes ranges in any order, and ignores the parts that are no inode numbers. */
    public static final class Builder {
        private long[] firsts = new long[16];
        private long[] lasts = new long[16];
        private int count;

        /** Adds both ends and all between. They are unsigned. */
        public Builder add(long first, long last) {
            long from = Math.max(first, ObjectId.TOP_DIRECTORY);
            long to = last < 0 ? ObjectId.LAST_INODE : Math.min(last, ObjectId.LAST_INODE);
            if (first < 0 || from > to) {
                return this;
            }
            if (count > 0 && from >= firsts[count - 1] && from <= lasts[count - 1] + 1) {
                lasts[count - 1] = Math.max(to, lasts[count - 1]);
                return this;
            }
            if (count == firsts.length) {
                firsts = Arrays.copyOf(firsts, 2 * count);
                lasts = Arrays.copyOf(lasts, 2 * count);
            }
            firsts[count] = from;
            lasts[count++] = to;
            return this;
        }

        public InodeRanges build() {
            // Sorting the starts and the ends separately keeps the union the same.
            Arrays.sort(firsts, 0, count);
            Arrays.sort(lasts, 0, count);
            Builder merged = new Builder();
            for (int i = 0; i < count; i++) {
                merged.add(firsts[i], lasts[i]);
            }
            return new InodeRanges(
                    Arrays.copyOf(merged.firsts, merged.count), Arrays.copyOf(merged.lasts, merged.count));
        }
    }
}
