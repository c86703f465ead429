package io.jbtrfs.maintenance.device;

import io.jbtrfs.linux.Stat;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A loop device does not claim what lies under it, so an exclusive open cannot tell that the same bytes are mounted. */
final class LoopDevices {
    private static final int SECTOR = 512;

    private LoopDevices() {}

    /** A file that has been deleted has no facts, and is known by its last path. */
    private record Loop(Path entry, HostPath file, @Nullable Stat facts, long start, long end) {
        boolean overlaps(Loop other) {
            boolean sameFile =
                    (facts == null || other.facts == null) ? file.equals(other.file) : facts.isSameFile(other.facts);
            return sameFile && !entry.equals(other.entry) && start < other.end && other.start < end;
        }
    }

    /** Another device with the same bytes: one under it, a loop device on it, or one on the same part of its file. */
    static Optional<String> aliasOf(DeviceNumber device) throws IOException {
        Optional<Loop> own = describe(BlockDevices.attributes(device));
        if (own.isPresent() && BlockDevices.numberOf(own.get().file).isPresent()) {
            return Optional.of(own.get().file.toString());
        }
        for (Path entry : BlockDevices.entriesOf(Path.of("/sys/block"))) {
            Loop other = describe(entry).orElse(null);
            if (other != null
                    && (BlockDevices.numberOf(other.file).equals(Optional.of(device))
                            || own.filter(other::overlaps).isPresent())) {
                return Optional.of("/dev/" + entry.getFileName());
            }
        }
        return Optional.empty();
    }

    private static Optional<Loop> describe(Path device) {
        try {
            byte[] line = Files.readAllBytes(device.resolve("loop/backing_file"));
            HostPath file = new HostPath(Bytes.copyOf(line, 0, Math.max(0, line.length - 1)));
            long start = number(device.resolve("loop/offset"));
            return Optional.of(new Loop(
                    device.toRealPath(), file, factsOf(file), start, start + SECTOR * number(device.resolve("size"))));
        } catch (IOException | NumberFormatException _) {
            // It is no loop device, or is just being detached.
            return Optional.empty();
        }
    }

    private static @Nullable Stat factsOf(HostPath file) {
        try {
            return Stat.of(file);
        } catch (IOException _) {
            return null;
        }
    }

    private static long number(Path file) throws IOException {
        return Long.parseLong(Files.readString(file).strip());
    }
}
