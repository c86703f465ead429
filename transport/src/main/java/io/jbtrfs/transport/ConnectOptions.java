package io.jbtrfs.transport;

import io.jbtrfs.model.HostPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a location. Each kind of location ignores what is meant for the others.
 *
 * @param sshCommand what to run instead of ssh, split into words as rsync's -e is
 * @param remoteCommand what starts jbtrfs at the far end, such as "sudo jbtrfs"
 * @param key this client's key, for jbtrfs:// locations
 * @param serverKey the only server that a jbtrfs:// location may turn out to be
 * @param limitRate bytes per second, or 0 for no limit
 * @param devices the other members of a local image of several devices
 */
public record ConnectOptions(
        @Nullable String sshCommand,
        @Nullable String remoteCommand,
        @Nullable HostPath key,
        @Nullable Fingerprint serverKey,
        WireCompression compression,
        long limitRate,
        List<HostPath> devices) {
    public static final ConnectOptions DEFAULT =
            new ConnectOptions(null, null, null, null, WireCompression.AUTO, 0, List.of());
}
