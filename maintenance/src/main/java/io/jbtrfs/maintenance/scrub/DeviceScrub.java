package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.kernel.admin.ScrubCounts;
import java.util.Collection;
import java.util.Collections;
import java.util.List;

/** A scrub of one device. Times are in seconds, since 1970 or of work, and 0 stands for none. */
public record DeviceScrub(
        long device, ScrubState state, long started, long resumed, long duration, ScrubCounts counts) {
    static DeviceScrub never(long device) {
        return new DeviceScrub(device, ScrubState.NEVER, 0, 0, 0, ScrubCounts.NONE);
    }

    /** Of the devices that have been scrubbed. Its device is 0. */
    public static DeviceScrub sum(Collection<DeviceScrub> scrubs) {
        DeviceScrub sum = never(0);
        for (DeviceScrub scrub : scrubs) {
            sum = new DeviceScrub(
                    0,
                    Collections.max(List.of(sum.state, scrub.state)),
                    earlier(sum.started, scrub.started),
                    earlier(sum.resumed, scrub.resumed),
                    Math.max(sum.duration, scrub.duration),
                    sum.counts.plus(scrub.counts));
        }
        return sum;
    }

    private static long earlier(long one, long other) {
        return one == 0 || other == 0 ? one + other : Math.min(one, other);
    }

    /** When the present stretch of work began. */
    long lastBegun() {
        return Math.max(started, resumed);
    }

    DeviceScrub advanced(ScrubState next, long seconds, ScrubCounts more) {
        return new DeviceScrub(device, next, started, resumed, duration + Math.max(0, seconds), counts.plus(more));
    }
}
