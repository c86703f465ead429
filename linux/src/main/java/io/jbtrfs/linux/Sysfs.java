package io.jbtrfs.linux;

import io.jbtrfs.model.DeviceNumber;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Finds and reads what /sys says about block devices and mounted btrfs filesystems. */
public final class Sysfs {
    /** Holds a directory for each mounted btrfs. */
    public static final String BTRFS = "/sys/fs/btrfs";

    private static final int SECTOR = 512;

    private Sysfs() {}

    public static Path directoryOf(DeviceNumber device) {
        return Path.of("/sys/dev/block", device.major() + ":" + device.minor());
    }

    /** The directory of the mounted btrfs, in any namespace, that has a member of this name. */
    public static Optional<Path> btrfsWith(String deviceName) throws IOException {
        for (Path filesystem : entriesOf(Path.of(BTRFS))) {
            if (Files.exists(filesystem.resolve("devices").resolve(deviceName))) {
                return Optional.of(filesystem);
            }
        }
        return Optional.empty();
    }

    /** Sorted. A directory that is absent has none, as is normal here and in /dev. One that cannot be read fails. */
    public static List<Path> entriesOf(Path directory) throws IOException {
        List<Path> entries = new ArrayList<>();
        try (DirectoryStream<Path> stream = Files.newDirectoryStream(directory)) {
            for (Path entry : stream) {
                entries.add(entry);
            }
        } catch (NoSuchFileException | NotDirectoryException _) {
            return List.of();
        } catch (DirectoryIteratorException e) {
            throw new IOException("cannot list '" + directory + "'", e);
        }
        Collections.sort(entries);
        return entries;
    }

    /** The size in bytes of the block device that has this directory. */
    public static long sizeOf(Path device) throws IOException {
        return SECTOR * number(device.resolve("size"));
    }

    static long number(Path file) throws IOException {
        return Long.parseLong(Files.readString(file).strip());
    }
}
