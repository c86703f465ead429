package io.jbtrfs.maintenance.device;

import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.FileDevice;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.DeviceIoctls;
import io.jbtrfs.kernel.admin.MountedFilesystem;
import io.jbtrfs.kernel.admin.ReplaceIoctls;
import io.jbtrfs.kernel.admin.ReplaceStatus;
import io.jbtrfs.kernel.admin.ScrubIoctls;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.Pause;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Changes the devices of a mounted filesystem. Every check comes before the first write. */
public final class DeviceChanges {
    private static final Pattern DEVICE_ID = Pattern.compile("[0-9]{1,18}");
    private static final long SEEDING = 1L << 32;

    private final MountedFilesystem filesystem;
    private final boolean enqueue;
    private final DeviceListener listener;

    /** With {@code enqueue}, a change waits for a balance or the like to end. Otherwise it fails. */
    public DeviceChanges(MountedDisk disk, boolean enqueue, DeviceListener listener) {
        this.filesystem = disk.filesystem();
        this.enqueue = enqueue;
        this.listener = listener;
    }

    /** If any of the devices is refused, none is touched. */
    public void add(List<HostPath> devices, boolean force, boolean discard) throws IOException {
        awaitTurn("add a device to");
        if (!isSeed()) {
            requireWritable();
        }
        try (Cleanup cleanup = new Cleanup()) {
            List<NewDevice> claimed = new ArrayList<>();
            for (HostPath device : devices) {
                claimed.add(cleanup.add(NewDevice.claim(device, force)));
            }
            for (NewDevice newDevice : claimed) {
                newDevice.erase(discard, listener);
                newDevice.close();
                DeviceIoctls.add(filesystem, newDevice.path());
            }
        }
    }

    /** Takes a path, an id or the word "missing". */
    public void remove(HostPath device) throws IOException {
        awaitTurn("remove a device from");
        if (device.equals(HostPath.of("missing"))) {
            DeviceIoctls.remove(filesystem, device);
        } else {
            DeviceIoctls.remove(filesystem, member(device).id());
        }
    }

    /** Checks and erases the target, and gives the id of the source, which is named by path or id. */
    public long prepareReplacement(HostPath source, HostPath target, boolean force, boolean discard)
            throws IOException {
        awaitTurn("replace a device of");
        requireWritable();
        DeviceInfo old = member(source);
        if (ScrubIoctls.progress(filesystem, old.id()).isPresent()) {
            throw new IOException("cannot replace device " + old.id() + " of '" + filesystem.path()
                    + "': a scrub is running; stop it with 'jbtrfs scrub cancel'");
        }
        try (NewDevice newDevice = NewDevice.claim(target, force)) {
            if (newDevice.size() < old.size()) {
                throw NewDevice.refusal(target, "it is smaller than the source, which needs " + old.size() + " bytes");
            }
            newDevice.erase(discard, listener);
        }
        return old.id();
    }

    /** Returns when the target has taken over with all the data, and else throws. */
    public ReplaceStatus replace(long source, HostPath target, boolean spareSource) throws IOException {
        ReplaceIoctls.replace(filesystem, source, target, spareSource);
        ReplaceStatus status = ReplaceIoctls.status(filesystem);
        // The status may already be that of a replacement that was waiting for this one.
        if (BlockDevices.find(filesystem.devices(), target)
                .filter(device -> device.id() == source)
                .isEmpty()) {
            throw new IOException(
                    "the replacement of device " + source + " of '" + filesystem.path() + "' was canceled");
        }
        if (status.writeErrors() + status.uncorrectableReadErrors() > 0) {
            throw new IOException("'" + target + "' has taken over, but with " + status.writeErrors()
                    + " write errors and " + status.uncorrectableReadErrors()
                    + " unreadable sectors; run 'jbtrfs scrub start' to see what is lost");
        }
        return status;
    }

    private DeviceInfo member(HostPath device) throws IOException {
        String text = device.bytes().toLosslessText();
        Optional<DeviceInfo> member = DEVICE_ID.matcher(text).matches()
                ? filesystem.devices().stream()
                        .filter(one -> one.id() == Long.parseLong(text))
                        .findFirst()
                : BlockDevices.find(filesystem.devices(), device);
        return member.orElseThrow(() -> new IOException(
                "'" + device + "' is not a device of '" + filesystem.path() + "'; 'jbtrfs device usage' lists them"));
    }

    private void awaitTurn(String action) throws IOException {
        // Only root may ask this, and it is better to learn that before a device is erased than after.
        ReplaceIoctls.status(filesystem);
        // The kernel lets a device be added under a paused balance, which is the way out of a full filesystem.
        Predicate<String> inTheWay = operation -> !(operation.equals("balance paused") && action.startsWith("add"));
        Optional<String> running = filesystem.exclusiveOperation().filter(inTheWay);
        if (running.isPresent() && !enqueue) {
            throw new AdvisedException(
                    "cannot " + action + " '" + filesystem.path() + "': another exclusive operation, '" + running.get()
                            + "', is in progress",
                    null,
                    new Advice.WithOption("enqueue", "wait for it with %s"));
        }
        running.ifPresent(listener::waiting);
        while (filesystem.exclusiveOperation().filter(inTheWay).isPresent()) {
            // Those who wait should not all wake at once.
            Pause.of(Duration.ofMillis(ThreadLocalRandom.current().nextInt(100, 500)));
        }
    }

    private void requireWritable() throws IOException {
        if (filesystem.fd().isMountedReadOnly()) {
            throw new IOException("cannot change the devices of '" + filesystem.path() + "': it is mounted read-only");
        }
    }

    /** A seed is always mounted read-only, and adding a device is what it is for. */
    private boolean isSeed() throws IOException {
        HostPath path = filesystem.devices().getFirst().path();
        if (path == null || !filesystem.fd().isMountedReadOnly()) {
            return false;
        }
        try (Device device = new FileDevice(Fd.open(path, Open.READ), path)) {
            return (Superblock.read(device).stateFlags() & SEEDING) != 0;
        }
    }
}
