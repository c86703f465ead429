package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Adds, removes and registers devices, and reads their error counts. It guards nothing that the kernel does not. */
public final class DeviceIoctls {
    private static final HostPath CONTROL = HostPath.of("/dev/btrfs-control");
    private static final long SCAN_DEV = Ioctl.in(4, 4096);
    private static final long FORGET_DEV = Ioctl.in(5, 4096);
    private static final long ADD_DEV = Ioctl.in(10, 4096);
    private static final long DEVICES_READY = Ioctl.out(39, 4096);
    private static final long GET_DEV_STATS = Ioctl.inOut(52, 1032);
    private static final long RM_DEV_V2 = Ioctl.in(58, 4096);
    private static final long BY_ID = 1 << 3;
    private static final int LONGEST_PATH = 1024;

    private DeviceIoctls() {}

    public static void add(MountedFilesystem filesystem, HostPath device) throws IOException {
        change(filesystem, ADD_DEV, putPath(Ioctl.argument(), 8, device), "add '" + device + "' to");
    }

    /** Returns once the data has moved. The word "missing" names the first device that is. */
    public static void remove(MountedFilesystem filesystem, HostPath device) throws IOException {
        change(filesystem, RM_DEV_V2, putPath(Ioctl.argument(), 56, device), "remove '" + device + "' from");
    }

    public static void remove(MountedFilesystem filesystem, long id) throws IOException {
        change(
                filesystem,
                RM_DEV_V2,
                Ioctl.argument().putLong(16, BY_ID).putLong(56, id),
                "remove device " + id + " from");
    }

    /** Gives the counts from before the reset. */
    public static DeviceErrors errors(MountedFilesystem filesystem, long id, boolean reset) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, id).putLong(8, 5).putLong(16, reset ? 1 : 0);
        filesystem.call(
                GET_DEV_STATS, argument, (reset ? "reset" : "read") + " the error counts of device " + id + " of");
        return DeviceErrors.parse(Ioctl.result(argument, 24 + DeviceErrors.SIZE), 24);
    }

    public static void register(HostPath device) throws IOException {
        control(SCAN_DEV, device, "scan '" + device + "'");
    }

    public static void forget(HostPath device) throws IOException {
        // To the kernel an empty path means all of them.
        if (device.bytes().isEmpty()) {
            throw new IOException("cannot forget '': No such file or directory");
        }
        control(FORGET_DEV, device, "forget '" + device + "'");
    }

    public static void forgetAllUnmounted() throws IOException {
        control(FORGET_DEV, HostPath.of(""), "forget the unmounted devices");
    }

    /** Registers a device, and tells whether the kernel knows all members of its filesystem. */
    public static boolean isReady(HostPath device) throws IOException {
        return control(DEVICES_READY, device, "tell whether '" + device + "' is ready") == 0;
    }

    private static int control(long request, HostPath device, String action) throws IOException {
        try (Fd control = Fd.open(CONTROL, Open.READ_WRITE)) {
            try {
                return control.ioctl(request, putPath(Ioctl.argument(), 8, device));
            } catch (ErrnoException e) {
                throw e.is(Errno.EINVAL)
                        ? new IOException("cannot " + action + ": it is no block device with a btrfs on it", e)
                        : e.during(action);
            }
        }
    }

    static ByteBuffer putPath(ByteBuffer argument, int at, HostPath path) throws IOException {
        if (path.bytes().length() > LONGEST_PATH) {
            throw new IOException("the device path '" + path + "' is longer than " + LONGEST_PATH + " bytes");
        }
        return argument.put(at, path.bytes().toArray());
    }

    /** These requests have reasons for refusal of their own, which come as a positive result. */
    static void change(MountedFilesystem filesystem, long request, ByteBuffer argument, String action)
            throws IOException {
        int result = filesystem.call(request, argument, action);
        if (result != 0) {
            throw new IOException("cannot " + action + " '" + filesystem.path() + "': " + refusal(result));
        }
    }

    private static String refusal(int code) {
        return switch (code) {
            case 1 -> tooFew("RAID1", 2);
            case 2 -> tooFew("RAID10", 2);
            case 3 -> tooFew("RAID5", 2);
            case 4 -> tooFew("RAID6", 3);
            case 5 -> "it is the target of a replacement";
            case 6 -> "no device is missing";
            case 7 -> "it is the only writable device";
            case 8 -> "another exclusive operation is in progress; wait for it with --enqueue";
            case 9 -> tooFew("RAID1C3", 3);
            case 10 -> tooFew("RAID1C4", 4);
            default -> "the kernel refuses with code " + code;
        };
    }

    private static String tooFew(String profile, int least) {
        return profile + " needs at least " + least + " devices; add one first, or use 'jbtrfs replace'";
    }
}
