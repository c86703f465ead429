package io.jbtrfs.image.cow;

import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A set of addresses, as ranges that neither overlap nor touch. */
final class RangeSet implements Iterable<RangeSet.Range> {
    /** Its start moves up as it is used, which leaves its place in the map alone. */
    static final class Range {
        private long start;
        private final long end;

        private Range(long start, long end) {
            this.start = start;
            this.end = end;
        }

        long start() {
            return start;
        }

        long end() {
            return end;
        }

        long length() {
            return end - start;
        }
    }

    private final TreeMap<Long, Range> byEnd = new TreeMap<>();
    private long total;

    static RangeSet of(long start, long end) {
        RangeSet set = new RangeSet();
        set.put(start, end);
        return set;
    }

    long total() {
        return total;
    }

    int count() {
        return byEnd.size();
    }

    /** The first range that ends after an address. */
    @Nullable
    Range after(long address) {
        Map.Entry<Long, Range> entry = byEnd.higherEntry(address);
        return entry == null ? null : entry.getValue();
    }

    boolean overlaps(long start, long end) {
        Range range = after(start);
        return range != null && range.start < end;
    }

    boolean hasExactly(Range other) {
        Range range = byEnd.get(other.end);
        return range != null && range.start == other.start;
    }

    void add(long start, long end) {
        long from = start;
        long to = end;
        for (Range range = after(start - 1); range != null && range.start <= to; range = after(start - 1)) {
            from = Math.min(from, range.start);
            to = Math.max(to, range.end);
            total -= range.length();
            byEnd.remove(range.end);
        }
        put(from, to);
    }

    void remove(long start, long end) {
        for (Range range = after(start); range != null && range.start < end; ) {
            long head = range.start;
            if (range.end > end) {
                total -= end - head;
                range.start = end;
                put(head, start);
                return;
            }
            total -= range.length();
            byEnd.remove(range.end);
            put(head, start);
            range = after(start);
        }
    }

    RangeSet plus(RangeSet other) {
        RangeSet union = new RangeSet();
        for (Range range : this) {
            union.put(range.start, range.end);
        }
        for (Range range : other) {
            union.add(range.start, range.end);
        }
        return union;
    }

    RangeSet minus(RangeSet other) {
        RangeSet rest = plus(new RangeSet());
        for (Range range : other) {
            rest.remove(range.start, range.end);
        }
        return rest;
    }

    RangeSet within(long start, long end) {
        RangeSet part = new RangeSet();
        for (Range range = after(start); range != null && range.start < end; range = after(range.end)) {
            part.put(Math.max(range.start, start), Math.min(range.end, end));
        }
        return part;
    }

    private void put(long from, long to) {
        if (from < to) {
            byEnd.put(to, new Range(from, to));
            total += to - from;
        }
    }

    @Override
    public Iterator<Range> iterator() {
        return byEnd.values().iterator();
    }
}
