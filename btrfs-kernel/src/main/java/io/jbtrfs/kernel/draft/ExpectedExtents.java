package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.Durability;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks that each encoded write of a draft has arrived in its tree. The kernel accepts such a write before the disk
 * has it, and adds its extent only once the disk has. If the disk fails, it drops the write, and no call reports that.
 */
class ExpectedExtents {
    private static final int WRITES_BETWEEN_LOOKS = 1024;
    private static final int MOST_UNSEEN = 16 * 1024;

    /** A deduplicator may replace an extent that has arrived, so it is best seen soon. */
    private static final long NANOS_BETWEEN_LOOKS = Duration.ofSeconds(1).toNanos();

    private record Write(long inode, long offset, EncodedRange range, int storedSize) {}

    private final Fd top;
    private final int sectorSize;
    private @Nullable Subvolume draft;
    private List<Write> unseen = new ArrayList<>();
    private int addedSinceLook;
    private long lastLook = System.nanoTime();

    /** It borrows the descriptor. */
    ExpectedExtents(Fd draftTop, int sectorSize) {
        this.top = draftTop;
        this.sectorSize = sectorSize;
    }

    boolean isEmpty() {
        return unseen.isEmpty();
    }

    void add(long inode, long offset, EncodedRange range, int storedSize) throws IOException {
        lookIfDue();
        unseen.add(new Write(inode, offset, range, storedSize));
        addedSinceLook++;
        if (unseen.size() > MOST_UNSEEN) {
            syncAndRequireAll();
        }
    }

    /** Waits for the writes whose extents a change from {@code start} to {@code end} may replace. Fails if any is lost. */
    void requireThoseChangedBy(long inode, long start, long end) throws IOException {
        lookIfDue();
        for (Write write : unseen) {
            long writeEnd = write.offset() + write.range().length();
            // Growing a file rewrites the sector in which it ended.
            if (write.inode() == inode && (writeEnd > start || (writeEnd % sectorSize != 0 && end > writeEnd))) {
                syncAndRequireAll();
                return;
            }
        }
    }

    private void syncAndRequireAll() throws IOException {
        sync();
        requireAll();
    }

    /** For after a sync, when no write is under way. What is lost stays on the list, so that a second try fails too. */
    void requireAll() throws IOException {
        look();
        if (!isEmpty()) {
            throw new IOException("the disk has lost " + unseen.size()
                    + (unseen.size() == 1 ? " write" : " writes")
                    + " of compressed data; it is failing or full, and the kernel's log may say which");
        }
    }

    private void lookIfDue() throws IOException {
        if (addedSinceLook >= WRITES_BETWEEN_LOOKS || System.nanoTime() - lastLook > NANOS_BETWEEN_LOOKS) {
            look();
        }
    }

    private void look() throws IOException {
        if (isEmpty()) {
            return;
        }
        Subvolume subvolume = draft != null ? draft : describeDraft();
        draft = subvolume;
        // A snapshot is made as its transaction commits, so no extent that it starts with is newer.
        long inherited = subvolume.parentUuid() == null ? 0 : subvolume.otransid();
        ItemCursor items = items(subvolume);
        List<Write> missing = new ArrayList<>();
        for (Write write : unseen) {
            boolean arrived = items.seek(write.inode(), ItemType.EXTENT_DATA, write.offset())
                    && items.isAt(write.inode(), ItemType.EXTENT_DATA)
                    && items.offset() == write.offset()
                    && FileExtent.generationOf(items) > inherited
                    && isOf(write, FileExtent.read(items));
            if (!arrived) {
                missing.add(write);
            }
        }
        unseen = missing;
        addedSinceLook = 0;
        lastLook = System.nanoTime();
    }

    // These three are all that it asks of the kernel. Tests answer them from memory.

    Subvolume describeDraft() throws IOException {
        return Subvolumes.containing(top, HostPath.of("draft"));
    }

    ItemCursor items(Subvolume subvolume) {
        return new TreeSearch(top, subvolume.id());
    }

    void sync() throws IOException {
        Durability.syncFilesystem(top);
    }

    private boolean isOf(Write write, FileExtent extent) {
        return switch (extent) {
            case FileExtent.Hole _ -> false;
            case FileExtent.Inline inline ->
                inline.compression() != Compression.NONE && inline.stored().length() == write.storedSize();
            case FileExtent.Regular regular ->
                regular.isCompressed()
                        && regular.storedSize() == inSectors(write.storedSize())
                        && regular.offset() == write.range().offset()
                        && regular.end() - regular.start()
                                == inSectors(write.range().length());
        };
    }

    private long inSectors(long bytes) {
        return Math.ceilDiv(bytes, sectorSize) * sectorSize;
    }
}
