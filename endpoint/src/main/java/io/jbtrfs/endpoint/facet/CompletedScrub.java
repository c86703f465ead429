package io.jbtrfs.endpoint.facet;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;

/**
 * A scrub that ran to its end.
 *
 * @param damage a line for each damaged file of the endpoint's own snapshots, up to {@link #MOST_NAMED}
 * @param moreDamage how many more were found, here or elsewhere on the disk
 */
public record CompletedScrub(
        long bytes,
        long correctedErrors,
        long uncorrectableErrors,
        List<String> damage,
        long moreDamage,
        List<String> warnings) {
    public static final int MOST_NAMED = 20;

    /** What a scrub throws when its caller gives up. */
    public static IOException givenUp() {
        return new InterruptedIOException("the scrub was stopped");
    }
}
