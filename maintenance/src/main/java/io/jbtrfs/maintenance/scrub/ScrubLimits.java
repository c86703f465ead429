package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Reads and sets the bytes per second that a scrub or replacement may read from a device. 0 is no limit. It lasts until
 * unmounting.
 */
public final class ScrubLimits {
    private ScrubLimits() {}

    public static long get(MountedDisk disk, long device) throws IOException {
        return Long.parseUnsignedLong(Files.readString(fileOf(disk, device)).strip());
    }

    public static void set(MountedDisk disk, long device, long limit) throws IOException {
        try (Fd file = Fd.open(HostPath.of(fileOf(disk, device).toString()), Open.WRITE)) {
            file.write(Bytes.of(Long.toString(limit)).asBuffer());
        }
    }

    private static Path fileOf(MountedDisk disk, long device) throws IOException {
        Path file = disk.filesystem().attributes().resolve("devinfo/" + device + "/scrub_speed_max");
        if (!Files.exists(file)) {
            throw new IOException("device " + device + " of '"
                    + disk.filesystem().path() + "' has no scrub limit; that needs Linux 5.14");
        }
        return file;
    }
}
