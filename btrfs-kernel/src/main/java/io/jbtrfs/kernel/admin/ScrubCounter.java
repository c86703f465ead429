package io.jbtrfs.kernel.admin;

import java.util.Locale;

/** The counters of a scrub, in the kernel's order. */
public enum ScrubCounter {
    DATA_EXTENTS_SCRUBBED,
    TREE_EXTENTS_SCRUBBED,
    DATA_BYTES_SCRUBBED,
    TREE_BYTES_SCRUBBED,
    READ_ERRORS,
    CSUM_ERRORS,
    VERIFY_ERRORS,
    NO_CSUM,
    CSUM_DISCARDS,
    SUPER_ERRORS,
    MALLOC_ERRORS,
    UNCORRECTABLE_ERRORS,
    CORRECTED_ERRORS,
    /** No count, but how far on the device it has come. */
    LAST_PHYSICAL,
    UNVERIFIED_ERRORS;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
