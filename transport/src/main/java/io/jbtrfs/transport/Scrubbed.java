package io.jbtrfs.transport;

import java.util.List;

/**
 * A scrub that ran to its end.
 *
 * @param damage a line for each damaged file of the endpoint's own snapshots, up to {@link #MOST_NAMED}
 * @param moreDamage how many more were found, here or elsewhere on the disk
 */
public record Scrubbed(
        long bytes,
        long correctedErrors,
        long uncorrectableErrors,
        List<String> damage,
        long moreDamage,
        List<String> warnings) {
    static final int MOST_NAMED = 20;
}
