package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.admin.ReplaceStatus.State;
import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Copies a device to another that then takes its place. It guards nothing that the kernel does not. */
public final class ReplaceIoctls {
    private static final long DEV_REPLACE = Ioctl.inOut(53, 2600);
    private static final long START = 0;
    private static final long STATUS = 1;
    private static final long CANCEL = 2;
    private static final int RESULT = 8;

    private ReplaceIoctls() {}

    /** Returns when it has finished or been canceled. */
    public static void replace(MountedFilesystem filesystem, long source, HostPath target, boolean spareSource)
            throws IOException {
        String action = "replace device " + source + " of";
        ByteBuffer argument =
                Ioctl.argument().putLong(0, START).putLong(16, source).putLong(24, spareSource ? 1 : 0);
        DeviceIoctls.change(filesystem, DEV_REPLACE, DeviceIoctls.putPath(argument, 1057, target), action);
        long result = argument.getLong(RESULT);
        if (result != 0) {
            throw new IOException("cannot " + action + " '" + filesystem.path() + "': "
                    + (result == 3 ? "a scrub" : "another replacement") + " is running");
        }
    }

    public static ReplaceStatus status(MountedFilesystem filesystem) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, STATUS);
        filesystem.call(DEV_REPLACE, argument, "ask about a replacement on");
        return statusIn(argument, filesystem.path());
    }

    static ReplaceStatus statusIn(ByteBuffer argument, HostPath path) throws IOException {
        long code = argument.getLong(16);
        State state = State.of(code)
                .orElseThrow(
                        () -> new IOException("the replacement on '" + path + "' is in the unknown state " + code));
        return new ReplaceStatus(
                state,
                argument.getLong(24),
                argument.getLong(32),
                argument.getLong(40),
                argument.getLong(48),
                argument.getLong(56));
    }

    /** False if none was running. */
    public static boolean cancel(MountedFilesystem filesystem) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, CANCEL);
        filesystem.call(DEV_REPLACE, argument, "cancel the replacement on");
        return argument.getLong(RESULT) == 0;
    }
}
