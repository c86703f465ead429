package io.jbtrfs.kernel.admin;

import io.jbtrfs.kernel.ioctl.Ioctl;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs, watches and cancels the kernel's scrub, which works on one device for as long as the call lasts. */
public final class ScrubIoctls {
    private static final long SCRUB = Ioctl.inOut(27, 1024);
    private static final long CANCEL = Ioctl.plain(28);
    private static final long PROGRESS = Ioctl.inOut(29, 1024);

    private ScrubIoctls() {}

    /** What a scrub counted, and what stopped it early, if anything did: ECANCELED after {@link #cancel}. */
    public record Result(ScrubCounts counts, @Nullable ErrnoException failure) {}

    public static Result scrub(MountedFilesystem filesystem, long device, long from, boolean readOnly) {
        ByteBuffer argument = Ioctl.argument()
                .putLong(0, device)
                .putLong(8, from)
                .putLong(16, -1)
                .putLong(24, readOnly ? 1 : 0);
        try {
            filesystem.call(SCRUB, argument, "scrub device " + device + " of");
            return new Result(countsIn(argument), null);
        } catch (ErrnoException e) {
            return new Result(countsIn(argument), e);
        }
    }

    /** Empty if no scrub is running on the device. */
    public static Optional<ScrubCounts> progress(MountedFilesystem filesystem, long device) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, device);
        try {
            filesystem.call(PROGRESS, argument, "ask about the scrub of");
            return Optional.of(countsIn(argument));
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTCONN, Errno.ENODEV)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Returns once it has stopped. False if none was running. */
    public static boolean cancel(MountedFilesystem filesystem) throws IOException {
        try {
            filesystem.call(CANCEL, Ioctl.argument(), "cancel the scrub of");
            return true;
        } catch (ErrnoException e) {
            if (e.is(Errno.ENOTCONN)) {
                return false;
            }
            throw e;
        }
    }

    static ScrubCounts countsIn(ByteBuffer argument) {
        Map<ScrubCounter, Long> values = new EnumMap<>(ScrubCounter.class);
        for (ScrubCounter counter : ScrubCounter.values()) {
            values.put(counter, argument.getLong(32 + Long.BYTES * values.size()));
        }
        return new ScrubCounts(values);
    }
}
