package io.jbtrfs.endpoint;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.NoSpaceException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Objects;
import java.util.stream.Stream;

/** Tells what lies at the root of a failure, whatever has been wrapped around it. */
public final class Causes {
    private Causes() {}

    /** Whether a disk, a quota or an image ran out of room. */
    public static boolean isNoSpace(Throwable failure) {
        return includes(failure, NoSpaceException.class, Errno.ENOSPC, Errno.EDQUOT);
    }

    /** Whether stored bytes are wrong, or the disk cannot deliver them. */
    public static boolean isDamage(Throwable failure) {
        return includes(failure, DamagedException.class, Errno.EIO, Errno.EUCLEAN);
    }

    /** Whether this user lacks a permission. */
    public static boolean isDenial(Throwable failure) {
        return includes(failure, AccessDeniedException.class, Errno.EACCES, Errno.EPERM);
    }

    private static boolean includes(Throwable failure, Class<? extends IOException> kind, Errno... numbers) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause ->
                        kind.isInstance(cause) || (cause instanceof ErrnoException errno && errno.is(numbers)));
    }
}
