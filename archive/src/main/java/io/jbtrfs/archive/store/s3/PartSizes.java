package io.jbtrfs.archive.store.s3;

import io.jbtrfs.model.TestOverrides;

/** Decides how large the parts of an upload are. A part is held in memory until it has arrived, and S3 takes 10,000. */
record PartSizes(int usual) {
    static final int MAX_PARTS = 10_000;

    private static final int MIB = 1 << 20;

    private static final int SMALLEST = 8 * MIB;
    private static final int LARGEST = 1024 * MIB;
    private static final int PLANNED_PARTS = 9_000;
    private static final int PARTS_PER_DOUBLING = 100;

    static PartSizes forPlanned(long bytes) {
        // Data that does not compress grows a little.
        long mebibytes = Math.ceilDiv(bytes / 100 * 101, (long) PLANNED_PARTS * MIB);
        return new PartSizes(Math.clamp(mebibytes * MIB, TestOverrides.partBytes(SMALLEST), LARGEST));
    }

    /** Parts count from 1. They grow only when the stream has outgrown its plan, since some providers want them equal. */
    int of(int part) {
        int doublings = Math.max(0, Math.ceilDiv(part - PLANNED_PARTS, PARTS_PER_DOUBLING));
        return (int) Math.min((long) usual << doublings, LARGEST);
    }

    /** Whether it is cheap to fill one part while another is on its way. */
    boolean allowsTwo(int part) {
        return of(part) <= 64 * MIB;
    }
}
