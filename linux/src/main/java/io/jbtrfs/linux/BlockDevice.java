package io.jbtrfs.linux;

import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Lists the machine's block devices, and finds out what lies under one and what is mounted from it. A container or a
 * plain account sees only some of /proc, /sys and /dev, so every answer may be missing.
 *
 * @param size in bytes, rounded down to a KiB
 */
public record BlockDevice(String name, DeviceNumber number, long size) {
    private static final long LOOP_GET_STATUS64 = 0x4C05;
    private static final int LOOP_STATUS_SIZE = 232;

    /** A file by its filesystem and inode, or with inode 0 a block device by its number. */
    public record FileId(DeviceNumber device, long inode) {
        public static FileId of(Stat stat) {
            return stat.type() == FileType.BLOCK_DEVICE
                    ? new FileId(stat.device(), 0)
                    : new FileId(stat.filesystem(), stat.inode());
        }
    }

    /**
     * Where a device's bytes begin.
     *
     * @param isCertain false if it was found by a path, which may mean another file to us than to whoever attached it
     */
    public record Backing(FileId identity, long offset, boolean isCertain) {}

    /** Those that are in use. Null if there is no way to list them. */
    public static @Nullable List<BlockDevice> all() {
        List<BlockDevice> devices = new ArrayList<>();
        String table = text(Path.of("/proc/partitions"));
        if (table != null && table.startsWith("major")) {
            StringTokenizer words = new StringTokenizer(table.substring(table.indexOf("name") + "name".length()));
            while (words.hasMoreTokens()) {
                DeviceNumber number = readNumber(words);
                long size = Long.parseLong(words.nextToken()) << 10;
                devices.add(new BlockDevice(words.nextToken(), number, size));
            }
            return devices;
        }
        List<Path> entries;
        try {
            entries = Sysfs.entriesOf(Path.of("/sys/class/block"));
        } catch (IOException _) {
            return null;
        }
        for (Path entry : entries) {
            String number = text(entry.resolve("dev"));
            long size = (numberIn(entry.resolve("size")) * 512) & -1024;
            if (number != null && size > 0) {
                devices.add(new BlockDevice(
                        String.valueOf(entry.getFileName()), readNumber(new StringTokenizer(number, ":")), size));
            }
        }
        return entries.isEmpty() ? null : devices;
    }

    private static DeviceNumber readNumber(StringTokenizer words) {
        return new DeviceNumber(Integer.parseInt(words.nextToken()), Integer.parseInt(words.nextToken()));
    }

    /** False for a partition of one. */
    public boolean isLoop() {
        return name.startsWith("loop") && name.lastIndexOf('p') == "loop".length() - 1;
    }

    /** What a loop device is attached to. */
    public @Nullable Backing attachedTo() {
        try (Fd node = Fd.open(HostPath.of("/dev/" + name), Open.READ)) {
            if (is(FileId.of(node.stat()))) {
                ByteBuffer status = NativeBuffers.allocate(LOOP_STATUS_SIZE);
                node.ioctl(LOOP_GET_STATUS64, status);
                long device = status.getLong(16);
                FileId identity = device != 0
                        ? new FileId(DeviceNumber.fromStream(device), 0)
                        : new FileId(DeviceNumber.fromStream(status.getLong(0)), status.getLong(8));
                return new Backing(identity, status.getLong(24), true);
            }
        } catch (IOException _) {
            // The node is missing or closed to us.
        }
        LoopDevice loop = LoopDevice.at(Sysfs.directoryOf(number)).orElse(null);
        return loop == null || loop.stat() == null ? null : new Backing(FileId.of(loop.stat()), loop.start(), false);
    }

    /** Follows partitions and loop devices down to a file or a disk. */
    public @Nullable Backing origin(List<BlockDevice> all) {
        String disk = Files.exists(inSysfs("partition")) ? text(inSysfs("../dev")) : null;
        if (disk == null && !isLoop()) {
            return new Backing(new FileId(number, 0), 0, true);
        }
        Backing below = disk == null
                ? attachedTo()
                : new Backing(
                        new FileId(readNumber(new StringTokenizer(disk, ":")), 0),
                        numberIn(inSysfs("start")) * 512,
                        true);
        for (BlockDevice device : all) {
            if (below != null && device.is(below.identity)) {
                Backing origin = device.origin(all);
                return origin == null
                        ? null
                        : new Backing(
                                origin.identity, origin.offset + below.offset, origin.isCertain && below.isCertain);
            }
        }
        return below;
    }

    public boolean is(FileId identity) {
        return identity.inode == 0 && identity.device.equals(number);
    }

    /** Whether {@link #mountedBtrfs} can be trusted to find one. */
    public static boolean areMountsVisible() {
        return Files.isReadable(Path.of(Sysfs.BTRFS));
    }

    /** The metadata UUID of the btrfs that is mounted from it, in any namespace. */
    public @Nullable UUID mountedBtrfs() {
        Path filesystem;
        try {
            filesystem = Sysfs.btrfsWith(name).orElse(null);
        } catch (IOException _) {
            // It is hidden from us, as areMountsVisible tells.
            return null;
        }
        if (filesystem == null) {
            return null;
        }
        // The directory of a mounted copy has a temporary name.
        String uuid = text(filesystem.resolve("metadata_uuid"));
        return UUID.fromString(uuid != null ? uuid : String.valueOf(filesystem.getFileName()));
    }

    private Path inSysfs(String attribute) {
        return Sysfs.directoryOf(number).resolve(attribute);
    }

    private static long numberIn(Path file) {
        String text = text(file);
        return text == null ? 0 : Long.parseLong(text);
    }

    private static @Nullable String text(Path file) {
        try {
            String text = Files.readString(file, StandardCharsets.ISO_8859_1).strip();
            return text.isEmpty() ? null : text;
        } catch (IOException _) {
            return null;
        }
    }
}
