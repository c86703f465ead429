package io.jbtrfs.maintenance.scrub;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a scrub.
 *
 * @param damage what the uncorrectable errors hit, as far as that can be told
 * @param failure why it stopped early, unless it was just canceled
 */
public record ScrubResult(
        List<DeviceScrub> devices,
        List<Damage> damage,
        @Nullable IOException failure) {
    public DeviceScrub total() {
        return DeviceScrub.sum(devices);
    }
}
