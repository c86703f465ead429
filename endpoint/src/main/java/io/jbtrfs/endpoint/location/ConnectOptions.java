package io.jbtrfs.endpoint.location;

import io.jbtrfs.image.ImageOptions;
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
 * @param images how local images are opened; whether for writing depends on the operation
 */
public record ConnectOptions(
        @Nullable String sshCommand,
        @Nullable String remoteCommand,
        @Nullable HostPath key,
        @Nullable Fingerprint serverKey,
        WireCompression compression,
        long limitRate,
        ImageOptions images,
        ArchiveOptions archive) {
    public static final ConnectOptions DEFAULT =
            new ConnectOptions(null, null, null, null, WireCompression.AUTO, 0, List.of());

    /** With the other members of a local image of several devices, and the defaults for images and archives. */
    public ConnectOptions(
            @Nullable String sshCommand,
            @Nullable String remoteCommand,
            @Nullable HostPath key,
            @Nullable Fingerprint serverKey,
            WireCompression compression,
            long limitRate,
            List<HostPath> devices) {
        this(
                sshCommand,
                remoteCommand,
                key,
                serverKey,
                compression,
                limitRate,
                ImageOptions.READ.withDevices(devices),
                ArchiveOptions.DEFAULT);
    }

    public ConnectOptions withArchive(ArchiveOptions newArchive) {
        return new ConnectOptions(
                sshCommand, remoteCommand, key, serverKey, compression, limitRate, images, newArchive);
    }
}
