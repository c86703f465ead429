package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.kernel.admin.ScrubCounts;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the counts of each device in the scrub of an image, and makes the repairs, which are the only writes of a
 * scrub.
 */
final class ScrubbedDevices {
    private final Map<Long, Device> devices;
    private final Map<Long, Map<ScrubCounter, Long>> counts = new TreeMap<>();
    private final boolean readOnly;
    private final ScrubListener listener;
    private boolean written;

    ScrubbedDevices(ImageDisk disk, boolean readOnly, ScrubListener listener) throws IOException {
        this.devices = disk.devicesAtHand();
        this.readOnly = readOnly;
        this.listener = listener;
        for (DeviceInfo member : disk.devices()) {
            if (member.path() == null) {
                throw new AdvisedException(
                        "cannot scrub '" + disk.path() + "': its device " + member.id() + " is missing",
                        null,
                        new Advice.WithOption("device", "name that with %s"));
            }
        }
        for (Map.Entry<Long, Device> device : devices.entrySet()) {
            counts.put(device.getKey(), new EnumMap<>(ScrubCounter.class));
            // It may have been mounted on its own, and then holds the only copy of what was written there.
            if (!readOnly
                    && Superblock.read(device.getValue()).generation()
                            != disk.filesystem().superblock().generation()) {
                throw new AdvisedException(
                        "cannot repair '" + device.getValue().path()
                                + "': it has missed changes that the other devices have",
                        null,
                        new Advice.Always("scrub it mounted"),
                        new Advice.InCommand("scrub", "use -r"));
            }
            device.getValue().dropCache();
        }
    }

    /** The primary was checked when the image was opened. */
    void checkSuperblocks() throws IOException {
        for (Map.Entry<Long, Device> member : devices.entrySet()) {
            Device device = member.getValue();
            Superblock primary = Superblock.read(device);
            for (long offset : Superblock.OFFSETS.subList(1, Superblock.OFFSETS.size())) {
                if (offset + Superblock.SIZE < primary.deviceSize() && !isMirrored(primary, device, offset)) {
                    add(member.getKey(), ScrubCounter.SUPER_ERRORS, 1);
                    if (!readOnly) {
                        add(member.getKey(), write(device, primary.sealedFor(offset), offset), 1);
                    }
                }
            }
        }
    }

    private static boolean isMirrored(Superblock primary, Device device, long offset) {
        try {
            return Superblock.unchecked(device, offset).mirrors(primary, offset);
        } catch (IOException _) {
            return false;
        }
    }

    void count(Chunk chunk, int copy, long address, ScrubCounter counter, long amount) throws DamagedException {
        Chunk.DeviceRange place = chunk.locate(address, copy);
        add(place.deviceId(), counter, amount);
        if (counter == ScrubCounter.DATA_BYTES_SCRUBBED || counter == ScrubCounter.TREE_BYTES_SCRUBBED) {
            countsOf(place.deviceId()).merge(ScrubCounter.LAST_PHYSICAL, place.offset() + amount, Math::max);
        }
    }

    /** Counts the faults of a block's or sector's bad copies, and overwrites them with the good one, if there is one. */
    void repair(Chunk chunk, long address, Map<Integer, ScrubCounter> bad, @Nullable ByteBuffer good)
            throws DamagedException {
        for (Map.Entry<Integer, ScrubCounter> copy : bad.entrySet()) {
            Chunk.DeviceRange place = chunk.locate(address, copy.getKey());
            add(place.deviceId(), copy.getValue(), 1);
            if (good == null || good.remaining() > place.length()) {
                add(place.deviceId(), ScrubCounter.UNCORRECTABLE_ERRORS, 1);
            } else if (!readOnly) {
                Device device = Objects.requireNonNull(devices.get(place.deviceId()));
                add(place.deviceId(), write(device, good.duplicate(), place.offset()), 1);
            }
        }
    }

    private ScrubCounter write(Device device, ByteBuffer good, long offset) {
        try {
            written = true;
            device.write(good, offset);
            return ScrubCounter.CORRECTED_ERRORS;
        } catch (IOException e) {
            listener.warn(String.valueOf(e.getMessage()));
            return ScrubCounter.UNCORRECTABLE_ERRORS;
        }
    }

    void flush() throws IOException {
        if (written) {
            for (Device device : devices.values()) {
                device.flush();
            }
        }
    }

    List<DeviceScrub> results(long started, long duration) {
        return counts.entrySet().stream()
                .map(device -> new DeviceScrub(
                        device.getKey(), ScrubState.FINISHED, started, 0, duration, new ScrubCounts(device.getValue())))
                .toList();
    }

    private void add(long device, ScrubCounter counter, long amount) throws DamagedException {
        countsOf(device).merge(counter, amount, Long::sum);
    }

    private Map<ScrubCounter, Long> countsOf(long device) throws DamagedException {
        Map<ScrubCounter, Long> own = counts.get(device);
        if (own == null) {
            throw new DamagedException("a chunk lies on device " + device + ", which the filesystem does not have");
        }
        return own;
    }
}
