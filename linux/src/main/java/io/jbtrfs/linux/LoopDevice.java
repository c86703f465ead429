package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An attached loop device, and the range of a file that it shows, as /sys describes them.
 *
 * @param file the file's path, which may mean another file to us than to whoever attached it
 * @param stat null if the file has been deleted or cannot be reached
 */
public record LoopDevice(
        String name, HostPath file, @Nullable Stat stat, long start, long end) {
    /** By name. */
    public static List<LoopDevice> all() throws IOException {
        List<LoopDevice> devices = new ArrayList<>();
        for (Path directory : Sysfs.entriesOf(Path.of("/sys/block"))) {
            at(directory).ifPresent(devices::add);
        }
        return devices;
    }

    /** Reads a block device's directory in /sys. Empty if it is no loop device, or is just being detached. */
    public static Optional<LoopDevice> at(Path directory) {
        try {
            byte[] line = Files.readAllBytes(directory.resolve("loop/backing_file"));
            HostPath file = new HostPath(Bytes.copyOf(line, 0, Math.max(0, line.length - 1)));
            long start = Sysfs.number(directory.resolve("loop/offset"));
            String name = String.valueOf(directory.toRealPath().getFileName());
            return Optional.of(new LoopDevice(name, file, statOf(file), start, start + Sysfs.sizeOf(directory)));
        } catch (IOException | NumberFormatException _) {
            return Optional.empty();
        }
    }

    /** Whether another device shows some of the same bytes. A file that cannot be reached is known by its path. */
    public boolean overlaps(LoopDevice other) {
        boolean sameFile = (stat == null || other.stat == null) ? file.equals(other.file) : stat.isSameFile(other.stat);
        return sameFile && !name.equals(other.name) && start < other.end && other.start < end;
    }

    private static @Nullable Stat statOf(HostPath file) {
        try {
            return Stat.of(file);
        } catch (IOException _) {
            return null;
        }
    }
}
