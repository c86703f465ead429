package io.jbtrfs.maintenance.device;

import io.jbtrfs.linux.Stat;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A loop device does not claim what lies under it, so an exclusive open cannot tell that the same bytes are mounted. */
final class LoopDevices {
    private static final int SECTOR = 512;

    private LoopDevices() {}

    private record Loop(String name, Stat backing, long start, long end) {
        boolean overlaps(Loop other) {
            return !name.equals(other.name)
                    && backing.isSameFile(other.backing)
                    && start < other.end
                    && other.start < end;
        }
    }

    /** A loop device that lies on this device, or on the same part of the same file. */
    static Optional<String> sharingWith(DeviceNumber device) throws IOException {
        Optional<Loop> own = describe(BlockDevices.attributes(device));
        for (Path entry : BlockDevices.entriesOf(Path.of("/sys/block"))) {
            Loop other = describe(entry).orElse(null);
            if (other != null
                    && ((other.backing.type() == FileType.BLOCK_DEVICE
                                    && other.backing.device().equals(device))
                            || own.filter(other::overlaps).isPresent())) {
                return Optional.of(other.name);
            }
        }
        return Optional.empty();
    }

    private static Optional<Loop> describe(Path device) {
        try {
            byte[] line = Files.readAllBytes(device.resolve("loop/backing_file"));
            Stat backing = Stat.of(new HostPath(Bytes.copyOf(line, 0, Math.max(0, line.length - 1))));
            long start = number(device.resolve("loop/offset"));
            String name = String.valueOf(device.toRealPath().getFileName());
            return Optional.of(new Loop(name, backing, start, start + SECTOR * number(device.resolve("size"))));
        } catch (IOException | NumberFormatException _) {
            // It is no loop device, is just being detached, or has lost its file.
            return Optional.empty();
        }
    }

    private static long number(Path file) throws IOException {
        return Long.parseLong(Files.readString(file).strip());
    }
}
