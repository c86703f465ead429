package io.jbtrfs.model;

import java.io.IOException;

/** Steps through one file's extents from its start, with gaps shown as holes. It has the cursor to itself meanwhile. */
public final class FileLayout {
    private final ItemCursor cursor;
    private final long inode;
    private boolean more;
    private FileExtent current = new FileExtent.Hole(0, 0);

    public FileLayout(ItemCursor cursor, long inode) throws IOException {
        this.cursor = cursor;
        this.inode = inode;
        this.more = cursor.seek(inode, ItemType.EXTENT_DATA, 0);
    }

    /** The extent that holds a byte. The offset must not decrease from call to call. */
    public FileExtent at(long offset) throws IOException {
        while (current.end() <= offset) {
            current = following(current.end());
        }
        return current;
    }

    private FileExtent following(long offset) throws IOException {
        if (!more || cursor.objectId() != inode || cursor.type() != ItemType.EXTENT_DATA) {
            return new FileExtent.Hole(offset, Long.MAX_VALUE);
        }
        if (cursor.offset() > offset) {
            return new FileExtent.Hole(offset, cursor.offset());
        }
        if (cursor.offset() < offset) {
            throw new DamagedException(
                    "the extents of inode " + inode + " overlap at " + Long.toUnsignedString(cursor.offset()));
        }
        FileExtent extent = FileExtent.read(cursor);
        more = cursor.next();
        return extent;
    }
}
