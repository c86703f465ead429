package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ReplaceIoctls;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.kernel.admin.ScrubIoctls;
import io.jbtrfs.linux.User;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.Pause;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs, cancels and reports on scrubs, whether the filesystem is mounted or not. */
public final class Scrubs {
    private Scrubs() {}

    /** Scrubs from the start, and returns at the end. An image that is to be repaired must be open for writing. */
    public static ScrubResult run(Disk disk, ScrubOptions options, ScrubListener listener) throws IOException {
        return switch (disk) {
            case MountedDisk mounted -> MountedScrub.fromStart(mounted, options).run(listener);
            case ImageDisk image -> new ImageScrub(image, options.readOnly(), listener).run();
        };
    }

    /** With the default options. Only the kernel's scrub can be resumed. */
    public static ScrubResult resumeOrRun(Disk disk, ScrubListener listener) throws IOException {
        Optional<MountedScrub> unfinished = disk instanceof MountedDisk mounted
                ? MountedScrub.fromRecord(mounted, ScrubOptions.DEFAULT)
                : Optional.empty();
        return unfinished.isPresent() ? unfinished.get().run(listener) : run(disk, ScrubOptions.DEFAULT, listener);
    }

    /** False if none was running. It waits a moment for the scrub's own process to record how far it came. */
    public static boolean cancel(MountedDisk disk) throws IOException {
        // The same request would wreck a replacement, which the kernel runs as a scrub.
        if (ReplaceIoctls.status(disk.filesystem()).isRunning() || !ScrubIoctls.cancel(disk.filesystem())) {
            return false;
        }
        for (int look = 0;
                look < 100 && status(disk).stream().map(DeviceScrub::state).anyMatch(ScrubState::isOpen);
                look++) {
            Pause.of(Duration.ofMillis(20));
            // A device that was only just starting has missed the first request.
            ScrubIoctls.cancel(disk.filesystem());
        }
        return true;
    }

    /** The running or last scrub of each device. */
    public static List<DeviceScrub> status(Disk disk) throws IOException {
        Map<Long, DeviceScrub> records = ScrubRecords.of(disk.uuid()).read();
        List<DeviceScrub> scrubs = new ArrayList<>();
        for (DeviceInfo device : disk.devices()) {
            if (device.path() == null && disk instanceof MountedDisk) {
                // No scrub can replace what was once found on a missing device.
                records.remove(device.id());
            }
            DeviceScrub recorded = records.getOrDefault(device.id(), DeviceScrub.never(device.id()));
            Optional<ScrubCounts> live =
                    disk instanceof MountedDisk mounted && User.current().isRoot()
                            ? ScrubIoctls.progress(mounted.filesystem(), device.id())
                            : Optional.empty();
            // A replacement shows in the kernel as a scrub of its source.
            boolean running = live.isPresent() && !isBeingReplaced(disk, recorded);
            scrubs.add(running ? running(recorded, live.get()) : recorded);
        }
        return scrubs;
    }

    private static boolean isBeingReplaced(Disk disk, DeviceScrub recorded) throws IOException {
        return recorded.state() != ScrubState.INTERRUPTED
                && disk instanceof MountedDisk mounted
                && ReplaceIoctls.status(mounted.filesystem()).isRunning();
    }

    private static DeviceScrub running(DeviceScrub recorded, ScrubCounts live) {
        if (recorded.state() == ScrubState.INTERRUPTED && recorded.resumed() != 0) {
            // The kernel counts only since the resumption.
            return recorded.advanced(ScrubState.RUNNING, 0, ScrubCounts.NONE);
        }
        long started = recorded.state() == ScrubState.INTERRUPTED ? recorded.started() : 0;
        return new DeviceScrub(
                recorded.device(),
                ScrubState.RUNNING,
                started,
                0,
                started == 0 ? 0 : Math.max(0, now() - started),
                live);
    }

    static long now() {
        return Instant.now().getEpochSecond();
    }
}
