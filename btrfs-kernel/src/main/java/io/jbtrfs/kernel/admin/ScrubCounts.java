package io.jbtrfs.kernel.admin;

import java.util.EnumMap;
import java.util.Map;

/** The counts of a scrub. Those that the map lacks are 0. */
public record ScrubCounts(Map<ScrubCounter, Long> values) {
    public static final ScrubCounts NONE = new ScrubCounts(Map.of());

    public ScrubCounts {
        values = Map.copyOf(values);
    }

    public long get(ScrubCounter counter) {
        return values.getOrDefault(counter, 0L);
    }

    public long bytes() {
        return get(ScrubCounter.DATA_BYTES_SCRUBBED) + get(ScrubCounter.TREE_BYTES_SCRUBBED);
    }

    public long uncorrectable() {
        return get(ScrubCounter.UNCORRECTABLE_ERRORS);
    }

    /** The bad copies that it met, whatever became of them. */
    public long errors() {
        return get(ScrubCounter.READ_ERRORS)
                + get(ScrubCounter.CSUM_ERRORS)
                + get(ScrubCounter.VERIFY_ERRORS)
                + get(ScrubCounter.SUPER_ERRORS);
    }

    /** The position is the later one's, if it has come anywhere. */
    public ScrubCounts plus(ScrubCounts later) {
        Map<ScrubCounter, Long> sum = new EnumMap<>(ScrubCounter.class);
        for (ScrubCounter counter : ScrubCounter.values()) {
            boolean replaced = counter == ScrubCounter.LAST_PHYSICAL && later.get(counter) != 0;
            sum.put(counter, (replaced ? 0 : get(counter)) + later.get(counter));
        }
        return new ScrubCounts(sum);
    }
}
