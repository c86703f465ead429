package io.jbtrfs.send;

import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Compares a file's extents with those it had. It reads no data. */
final class FileDelta {
    private FileDelta() {}

    /** Gives the pieces in order. Nothing is given for a hole that the replica has too, or for equal inline data. */
    static void walk(@Nullable Inode before, Inode after, InodeWalk cursors, int sectorSize, Piece.Sink sink)
            throws IOException {
        long size = after.item().size();
        long oldSize = before == null ? 0 : before.item().size();
        long oldEnd = Math.min(oldSize, size);
        // Past a file's end, its last sector may hold anything on disk, while the replica's reads as zeros.
        long trustedEnd = size > oldSize ? oldSize & -sectorSize : size;
        ItemCursor oldItems = cursors.beforeItems();
        FileLayout oldLayout = oldItems != null && oldEnd > 0 ? new FileLayout(oldItems, after.number()) : null;
        FileLayout layout = new FileLayout(cursors.afterItems(), after.number());
        for (long at = 0; at < size; ) {
            FileExtent extent = layout.at(at);
            long end = Math.min(extent.end(), size);
            long changedFrom = at;
            while (oldLayout != null && at < Math.min(end, oldEnd)) {
                FileExtent old = oldLayout.at(at);
                long next = Math.min(end, Math.min(old.end(), oldEnd));
                if (extent instanceof FileExtent.Hole) {
                    if (!(old instanceof FileExtent.Hole)) {
                        next = Math.min(end, Math.max(next, (next + sectorSize - 1) & -sectorSize));
                        sink.add(new Piece.Zeroed(at, next, end == size));
                    }
                } else if (at < trustedEnd && isSame(old, extent, at)) {
                    next = Math.min(next, trustedEnd);
                    if (changedFrom < at) {
                        sink.add(new Piece.Data(changedFrom, at, extent));
                    }
                    if (extent instanceof FileExtent.Regular regular) {
                        sink.add(new Piece.Kept(at, next, regular));
                    }
                    changedFrom = next;
                }
                at = next;
            }
            if (changedFrom < end && !(extent instanceof FileExtent.Hole)) {
                sink.add(new Piece.Data(changedFrom, end, extent));
            }
            at = end;
        }
    }

    private static boolean isSame(FileExtent old, FileExtent extent, long at) {
        return switch (extent) {
            case FileExtent.Hole _ -> false;
            case FileExtent.Inline inline -> inline.equals(old);
            case FileExtent.Regular regular ->
                old instanceof FileExtent.Regular was
                        && was.address() == regular.address()
                        && was.compression() == regular.compression()
                        && was.offsetOf(at) == regular.offsetOf(at);
        };
    }
}
