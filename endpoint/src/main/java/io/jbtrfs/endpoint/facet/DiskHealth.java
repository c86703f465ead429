package io.jbtrfs.endpoint.facet;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the disk under an endpoint without reading it through.
 *
 * @param deviceErrors the sum of all error counts of all devices
 * @param missingDevices only of a mounted filesystem
 * @param scrub the running or last one, if there is a record of it
 */
public record DiskHealth(
        long deviceErrors, long missingDevices, @Nullable Scrub scrub) {
    public enum Progress {
        RUNNING,
        FINISHED,
        /** Canceled or interrupted. */
        STOPPED
    }

    /** A scrub of all devices. It counts as started when the one that has waited longest was. */
    public record Scrub(Instant started, Progress progress, long correctedErrors, long uncorrectableErrors) {
        public boolean failed() {
            return uncorrectableErrors > 0 || progress == Progress.STOPPED;
        }
    }

    /** Whether the last scrub found what it could not repair. */
    public boolean isDamaged() {
        return scrub != null && scrub.uncorrectableErrors > 0;
    }

    /** One line for each thing that is wrong. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (deviceErrors != 0) {
            warnings.add("its disk has device errors (" + deviceErrors + "); see 'jbtrfs device stats'");
        }
        if (missingDevices != 0) {
            warnings.add("its disk has missing devices (" + missingDevices + "); see 'jbtrfs device usage'");
        }
        if (scrub != null && scrub.uncorrectableErrors > 0) {
            warnings.add("the last scrub of its disk found uncorrectable errors (" + scrub.uncorrectableErrors
                    + "); 'jbtrfs scrub start -B' names the files");
        } else if (scrub != null && scrub.failed()) {
            warnings.add("the last scrub of its disk did not finish; see 'jbtrfs scrub status'");
        }
        return warnings;
    }
}
