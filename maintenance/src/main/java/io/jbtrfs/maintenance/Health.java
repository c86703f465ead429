package io.jbtrfs.maintenance;

import io.jbtrfs.kernel.DeviceInfo;
import io.jbtrfs.kernel.ScrubCounter;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.ScrubState;
import io.jbtrfs.maintenance.scrub.Scrubs;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a disk without reading it through.
 *
 * @param deviceErrors the sum of all error counts of all devices
 * @param missingDevices only of a mounted filesystem
 * @param scrub the running or last one, if there is a record of it
 */
public record Health(
        long deviceErrors, int missingDevices, @Nullable LastScrub scrub) {
    /** A scrub of all devices. It counts as started when the one that has waited longest was. */
    public record LastScrub(Instant started, ScrubState state, long correctedErrors, long uncorrectableErrors) {
        /** Whether it found damage that it could not repair, or was stopped before its end. */
        public boolean failed() {
            return uncorrectableErrors > 0 || state == ScrubState.ABORTED || state == ScrubState.INTERRUPTED;
        }
    }

    public static Health of(Disk disk) throws IOException {
        long errors = 0;
        int missing = 0;
        for (DeviceInfo device : disk.devices()) {
            errors += disk.errors(device.id()).total();
            missing += device.path() == null && disk instanceof MountedDisk ? 1 : 0;
        }
        DeviceScrub all = DeviceScrub.sum(Scrubs.status(disk));
        LastScrub last = new LastScrub(
                Instant.ofEpochSecond(all.started()),
                all.state(),
                all.counts().get(ScrubCounter.CORRECTED_ERRORS),
                all.counts().uncorrectable());
        return new Health(errors, missing, all.state() == ScrubState.NEVER ? null : last);
    }
}
