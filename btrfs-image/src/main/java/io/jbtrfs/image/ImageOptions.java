package io.jbtrfs.image;

import io.jbtrfs.model.HostPath;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * How an image is opened.
 *
 * @param writable whether it is locked for us alone, and may be changed
 * @param devices the other members of a filesystem of several devices
 * @param lockTimeout how long to wait for others to finish with it
 * @param notices hears what the user should know, a line at a time
 * @param compress whether plain writes are compressed with zstd
 * @param pipe the inode number of the pipe that the stream goes through, or 0; it lets the two ends recognise each other
 */
public record ImageOptions(
        boolean writable,
        List<HostPath> devices,
        Duration lockTimeout,
        Consumer<String> notices,
        boolean compress,
        long pipe) {
    public static final Duration DEFAULT_LOCK_TIMEOUT = Duration.ofMinutes(10);
    public static final ImageOptions READ = new ImageOptions(false, List.of(), DEFAULT_LOCK_TIMEOUT, _ -> {}, false, 0);
    public static final ImageOptions WRITE = READ.withWritable(true);

    public ImageOptions {
        devices = List.copyOf(devices);
    }

    public ImageOptions withWritable(boolean value) {
        return new ImageOptions(value, devices, lockTimeout, notices, compress, pipe);
    }

    public ImageOptions withDevices(List<HostPath> value) {
        return new ImageOptions(writable, value, lockTimeout, notices, compress, pipe);
    }

    public ImageOptions withLockTimeout(Duration value) {
        return new ImageOptions(writable, devices, value, notices, compress, pipe);
    }

    public ImageOptions withNotices(Consumer<String> value) {
        return new ImageOptions(writable, devices, lockTimeout, value, compress, pipe);
    }

    public ImageOptions withCompression(boolean value) {
        return new ImageOptions(writable, devices, lockTimeout, notices, value, pipe);
    }

    public ImageOptions withPipe(long value) {
        return new ImageOptions(writable, devices, lockTimeout, notices, compress, value);
    }
}
