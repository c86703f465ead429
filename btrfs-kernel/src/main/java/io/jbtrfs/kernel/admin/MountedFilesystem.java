package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Sysfs;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Uuids;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Answers questions about a mounted btrfs as a whole, through any directory or file on it. Calls may come from any
 * thread.
 */
public final class MountedFilesystem implements Closeable {

    private static final long SPACE_INFO = Ioctl.inOut(20, 16);
    private static final long DEV_INFO = Ioctl.inOut(30, 4096);

    private final Fd fd;
    private final HostPath path;
    private final UUID uuid;
    private final int sectorSize;

    /** The logical bytes in use in all block groups that have the same flags. */
    public record SpaceUsage(long flags, long used) {}

    /** Takes over the descriptor. */
    private MountedFilesystem(Fd fd, HostPath path) throws IOException {
        this.fd = fd;
        this.path = path;
        byte[] info = info();
        uuid = Uuids.read(info, 16);
        sectorSize = LittleEndian.i32(info, 36);
    }

    public static MountedFilesystem open(HostPath path) throws IOException {
        // Opening a FIFO would wait, and opening some devices has effects.
        try (Fd located = Fd.open(path, Open.PATH)) {
            FileType type = located.stat().type();
            if ((type != FileType.DIRECTORY && type != FileType.REGULAR) || !Subvolumes.isOnBtrfs(located)) {
                throw new IOException("'" + path + "' is not a directory or file on a mounted btrfs");
            }
        }
        return own(Fd.open(path, Open.READ), path);
    }

    /** The directory's descriptor stays the caller's. */
    public static MountedFilesystem around(Fd directory, HostPath path) throws IOException {
        return own(directory.reopenDirectory(), path);
    }

    private static MountedFilesystem own(Fd fd, HostPath path) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            MountedFilesystem filesystem = new MountedFilesystem(cleanup.add(fd), path);
            cleanup.cancel();
            return filesystem;
        }
    }

    /** The directory or file that was opened. Borrowed. */
    public Fd fd() {
        return fd;
    }

    public HostPath path() {
        return path;
    }

    public UUID uuid() {
        return uuid;
    }

    public int sectorSize() {
        return sectorSize;
    }

    /** The id of the subvolume that holds what was opened. */
    public long subvolumeId() throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(8, ObjectId.TOP_DIRECTORY);
        call(Ioctl.INO_LOOKUP, argument, "find the subvolume of");
        return argument.getLong(0);
    }

    /** By id. The target of a replacement under way has the id 0. */
    public List<DeviceInfo> devices() throws IOException {
        List<DeviceInfo> devices = new ArrayList<>();
        long highestId = LittleEndian.i64(info(), 0);
        for (long id = 0; id <= highestId; id++) {
            ByteBuffer argument = Ioctl.argument().putLong(0, id);
            try {
                call(DEV_INFO, argument, "list the devices of");
            } catch (ErrnoException e) {
                if (e.is(Errno.ENODEV)) {
                    continue;
                }
                throw e;
            }
            devices.add(deviceIn(argument, id));
        }
        return devices;
    }

    static DeviceInfo deviceIn(ByteBuffer argument, long id) {
        HostPath device = new HostPath(Ioctl.string(argument, 3072, 1024));
        return new DeviceInfo(id, device.isAbsolute() ? device : null, argument.getLong(32), argument.getLong(24));
    }

    public List<SpaceUsage> spaces() throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, 128);
        call(SPACE_INFO, argument, "read the space in use on");
        return spacesIn(argument);
    }

    static List<SpaceUsage> spacesIn(ByteBuffer argument) {
        List<SpaceUsage> spaces = new ArrayList<>();
        for (int i = 0; i < argument.getLong(8); i++) {
            spaces.add(new SpaceUsage(argument.getLong(16 + 24 * i), argument.getLong(32 + 24 * i)));
        }
        return spaces;
    }

    /** A new cursor over a live tree. Its moves need root, and fail with ENOENT if there is no such tree. */
    public ItemCursor tree(long id) {
        return new TreeSearch(fd, id);
    }

    /** Commits the running transaction. */
    public void sync() throws IOException {
        call(Ioctl.SYNC, Ioctl.argument(), "sync");
    }

    /** Its directory in sysfs. */
    public Path attributes() {
        return Path.of(Sysfs.BTRFS, uuid.toString());
    }

    /** What rules out a change of devices just now, such as "balance". Kernels before 5.10 do not tell. */
    public Optional<String> exclusiveOperation() throws IOException {
        Path file = attributes().resolve("exclusive_operation");
        String operation = Files.exists(file) ? Files.readString(file).strip() : "none";
        return operation.equals("none") ? Optional.empty() : Optional.of(operation);
    }

    /** A failure reads "cannot ACTION 'PATH': cause". */
    int call(long request, ByteBuffer argument, String action) throws ErrnoException {
        try {
            return fd.ioctl(request, argument);
        } catch (ErrnoException e) {
            throw e.during(action + " '" + path + "'" + (e.is(Errno.EPERM) ? " without root" : ""));
        }
    }

    private byte[] info() throws ErrnoException {
        ByteBuffer argument = Ioctl.argument();
        call(Ioctl.FS_INFO, argument, "describe the filesystem of");
        return Ioctl.result(argument, 64);
    }

    @Override
    public void close() throws IOException {
        fd.close();
    }
}
