package io.jbtrfs.cli.command;

import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that may meet an unmounted image. */
public final class ImageArguments {
    @Option(
            names = "--device",
            paramLabel = "FILE",
            description = "Another member of an unmounted filesystem of several devices. May be repeated.")
    List<HostPath> devices = new ArrayList<>();

    @Option(
            names = "--lock-timeout",
            paramLabel = "TIME",
            description =
                    "How long to wait for an image that is in use: seconds, or such as 90s, 10m (the default) or 2h.")
    @Nullable
    String lockTimeout;

    public ImageOptions options(Invocation invocation) {
        // Even -q must not hide why nothing seems to happen.
        return ImageOptions.READ.withDevices(devices).withLockTimeout(timeout()).withNotices(invocation::warn);
    }

    /** For a command whose stream goes through a descriptor, or through a file if that is null. */
    public ImageOptions options(Invocation invocation, @Nullable Fd stream) throws IOException {
        try {
            Stat stat = stream == null ? null : stream.stat();
            return options(invocation).withPipe(stat != null && stat.type() == FileType.FIFO ? stat.inode() : 0);
        } catch (ErrnoException _) {
            // It is closed, which shows when it is used.
            return options(invocation);
        }
    }

    Duration timeout() {
        if (lockTimeout == null) {
            return ImageOptions.DEFAULT_LOCK_TIMEOUT;
        }
        Matcher time = Pattern.compile("([0-9]{1,9}(?:\\.[0-9]{1,9})?) ?(ms|s|m|min|h|d|)")
                .matcher(lockTimeout);
        if (!time.matches()) {
            throw new UsageException(
                    "'" + lockTimeout + "' is no time for --lock-timeout; write such as 90s, 10m or 2h");
        }
        long unit = switch (time.group(2)) {
            case "ms" -> 1;
            case "m", "min" -> 60_000;
            case "h" -> 3_600_000;
            case "d" -> 86_400_000;
            default -> 1000;
        };
        return Duration.ofMillis((long) (Double.parseDouble(time.group(1)) * unit));
    }
}
