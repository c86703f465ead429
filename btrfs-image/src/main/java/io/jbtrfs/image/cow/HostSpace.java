package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.HostFullException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds room for one deletion on the disk that holds a sparse image. A deletion must write tree blocks before it frees any.
 *
 * <p>Whatever adds to an image first allocates a reserve in its first MiB, which btrfs does not use. A deletion gives that
 * to the host, and takes it again when it is closed. If that is not enough, all unused ranges are punched out, and at last
 * the {@link SecondCopies} of tree blocks.
 */
public final class HostSpace implements Closeable {
    private static final int RESERVE_START = 128 * 1024;
    private static final int RESERVE = (int) ChunkAllocator.MIB - RESERVE_START;

    private final Filesystem filesystem;
    private final Consumer<String> notices;
    private boolean reserveIsGiven;
    private boolean unusedIsGiven;
    private @Nullable SecondCopies secondCopies;

    public HostSpace(Filesystem filesystem, Consumer<String> notices) {
        this.filesystem = filesystem;
        this.notices = notices;
    }

    /** In pieces, so that a host with too little room gives what it has. */
    static void takeReserve(Device device) throws IOException {
        for (int at = RESERVE_START; at < ChunkAllocator.MIB; at += RESERVE_START) {
            device.allocate(at, RESERVE_START);
        }
    }

    /** Gives the host the reserve, unless a boot loader lies there. */
    public void giveReserve(Transaction transaction) throws IOException {
        if (reserveIsGiven) {
            return;
        }
        transaction.prepareToRead();
        reserveIsGiven = true;
        ByteBuffer contents = ByteBuffer.allocate(RESERVE);
        filesystem.device().read(contents, RESERVE_START);
        if (contents.flip().mismatch(ByteBuffer.allocate(RESERVE)) < 0) {
            filesystem.device().discard(RESERVE_START, RESERVE);
        }
    }

    /** After the host has refused a write, and with no transaction running. False if there is nothing more to give. */
    public boolean giveMore() throws IOException {
        if (secondCopies != null) {
            return false;
        }
        filesystem.requireUndisturbed();
        if (unusedIsGiven) {
            secondCopies = new SecondCopies(filesystem);
            secondCopies.punchOut();
        } else {
            unusedIsGiven = true;
            for (RangeSet.Range range : new BlockGroups(filesystem, new ChunkAllocator(filesystem)).unusedRanges()) {
                filesystem.device().discard(range.start(), range.length());
            }
        }
        filesystem.device().flush();
        return true;
    }

    /** The bytes of new tree blocks after which to commit. Each is stored twice, and the commit adds as many again. */
    long bytesPerCommit() throws IOException {
        // The host may be slow to count what it was given.
        return Math.max(filesystem.device().hostRoom(), unusedIsGiven ? 0 : RESERVE) / 4;
    }

    @Nullable
    SecondCopies secondCopies() {
        return secondCopies;
    }

    @Override
    public void close() throws IOException {
        try {
            if (secondCopies != null) {
                secondCopies.restore();
            }
        } catch (IOException e) {
            notices.accept("some metadata of '" + filesystem.path() + "' lacks its second copy; 'jbtrfs scrub start "
                    + filesystem.path() + "' restores it once the disk has room");
            throw e;
        }
        try {
            if (reserveIsGiven) {
                takeReserve(filesystem.device());
            }
        } catch (HostFullException _) {
            // Nothing can be added to the image until it has been taken.
        }
    }
}
