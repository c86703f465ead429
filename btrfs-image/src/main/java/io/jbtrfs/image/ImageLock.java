package io.jbtrfs.image;

import io.jbtrfs.image.ImageUsers.Sharing;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The flock(2) on an image: shared by readers, or held by one writer.
 *
 * <p>A sender that feeds a receiver in the same image would wait for it for ever. So a reader also puts a byte-range lock,
 * which hinders nobody, at an offset that stands for each snapshot that it has open, and both ends do so for their pipe.
 * Those vanish with their process, and tell a writer that the reader in its way is its own sender. One more, which every
 * run takes, tells a run that waits for the image from a loop device that has it open.
 */
final class ImageLock implements Closeable {
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(200);
    private static final long SNAPSHOTS = 1L << 62;
    private static final long WRITERS_PIPES = 1L << 61;
    private static final long READERS_PIPES = 1L << 60;
    private static final long OPEN = 1L << 59;

    /** NFS and SMB, by the numbers of statfs(2). */
    private static final Set<Long> REMOTE = Set.of(0x6969L, 0xFF53_4D42L, 0xFE53_4D42L);

    /** Others that show the files of another filesystem: FUSE, overlay, 9p and eCryptfs. */
    private static final Set<Long> STACKED = Set.of(0x6573_5546L, 0x794C_7630L, 0x0102_1997L, 0xF15FL);

    private final Fd file;
    private final HostPath path;
    private final ImageOptions options;
    private final boolean signals;
    private final boolean isView;
    private boolean feedsItself;
    private @Nullable ImageUsers attachments;

    /** The descriptor stays the caller's, and holds the lock until it is closed. */
    ImageLock(Fd file, HostPath path, ImageOptions options) throws IOException {
        this.file = file;
        this.path = path;
        this.options = options;
        long magic = file.filesystem().magic();
        // On NFS and SMB, flock(2) is a byte-range lock on the whole file, which ours would get in the way of.
        this.signals = !REMOTE.contains(magic);
        this.isView = REMOTE.contains(magic) || STACKED.contains(magic);
        signal(OPEN);
        if (options.pipe() != 0) {
            signal(pipeOffset(options.writable()));
            feedsItself = isSignalled(pipeOffset(!options.writable()));
        }
    }

    /** Waits for our turn. A writer names a snapshot of the stream that it is about to receive, if it knows one. */
    void acquire(@Nullable UUID incoming) throws IOException {
        long start = System.nanoTime();
        requireOtherImage();
        for (long pause = 0; !tryLock(); ) {
            feedsItself |= incoming != null && isSignalled(snapshotOffset(incoming));
            requireOtherImage();
            Duration left = options.lockTimeout().minusNanos(System.nanoTime() - start);
            if (!left.isPositive()) {
                throw new ImageLockedException(path, options.lockTimeout());
            }
            if (pause == 0) {
                options.notices()
                        .accept("waiting up to " + options.lockTimeout().toSeconds()
                                + " s for another run to finish with '" + path + "'");
            }
            pause = Math.min(2 * pause + 10, LONGEST_PAUSE.toMillis());
            ImageUsers.pause(Math.min(pause, left.toMillis() + 1));
        }
        attachments = attachments != null ? attachments : new ImageUsers(file, path, this::sharing);
        if (options.writable()) {
            attachments.reserve();
        } else {
            attachments.checkBeforeReading(options.notices());
        }
    }

    /** Fails if the image was mounted or attached after it had been acquired. */
    void requireStillUnused() throws IOException {
        if (attachments != null) {
            attachments.requireStillUnused();
        }
    }

    private Sharing sharing() {
        Sharing unknown = isView ? Sharing.HIDDEN : Sharing.UNKNOWN;
        try {
            if (!signals) {
                return unknown;
            }
            if (file.isOpenElsewhere()) {
                return isSignalled(OPEN) ? unknown : Sharing.ANOTHER_PROGRAM;
            }
            return isView ? unknown : Sharing.NOBODY;
        } catch (ErrnoException _) {
            return unknown;
        }
    }

    private boolean tryLock() throws IOException {
        try {
            return file.tryLock(options.writable());
        } catch (ErrnoException e) {
            throw e.during("lock '" + path + "'");
        }
    }

    void announceReading(UUID snapshot) {
        signal(snapshotOffset(snapshot));
    }

    /** Fails if the other end of our stream uses the same image. */
    void requireOtherImage() throws IOException {
        if (feedsItself || (options.pipe() != 0 && isSignalled(pipeOffset(!options.writable())))) {
            throw Image.sendingIntoItself(path);
        }
    }

    private long pipeOffset(boolean ofWriter) {
        return (ofWriter ? WRITERS_PIPES : READERS_PIPES) | (options.pipe() & (READERS_PIPES - 1));
    }

    private static long snapshotOffset(UUID uuid) {
        return SNAPSHOTS | (uuid.getMostSignificantBits() ^ uuid.getLeastSignificantBits()) >>> 3;
    }

    private void signal(long offset) {
        try {
            if (signals) {
                file.claim(offset);
            }
        } catch (ErrnoException _) {
            // Without byte-range locks, the timeout ends a deadlock.
        }
    }

    private boolean isSignalled(long offset) {
        try {
            // We never lock byte 0, so a lock there is another program's, on the whole file.
            return signals && file.isClaimedElsewhere(offset) && !file.isClaimedElsewhere(0);
        } catch (ErrnoException _) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        if (attachments != null) {
            attachments.close();
        }
    }
}
