package io.jbtrfs.kernel.snapshot;

import io.jbtrfs.kernel.ioctl.TreeSearch;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;

/** Measures what has been written to a subvolume, which may be in use. It needs root, and reads no file data. */
public final class NewData {
    private NewData() {}

    /** Roughly the file data that a stream would carry, from a snapshot of that transaction to one taken now. */
    public static long after(long transaction, Fd top, Subvolume subvolume) throws IOException {
        long bytes = 0;
        ItemCursor items = new TreeSearch(top, subvolume.id(), transaction + 1);
        for (boolean more = items.seek(ObjectId.TOP_DIRECTORY, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.EXTENT_DATA) {
                FileExtent extent = FileExtent.read(items);
                bytes += FileExtent.generationOf(items) > transaction ? storedSize(extent) : 0;
            }
        }
        return bytes;
    }

    private static long storedSize(FileExtent extent) {
        return switch (extent) {
            case FileExtent.Hole _ -> 0;
            case FileExtent.Inline inline -> inline.stored().length();
            case FileExtent.Regular regular -> Math.min(regular.end() - regular.start(), regular.storedSize());
        };
    }
}
