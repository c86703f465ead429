package io.jbtrfs.image.files;

import io.jbtrfs.image.disk.InodeRecord;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;

/** An inode that is being worked on, with what is known about its other items, to save looking them up. */
public final class CachedInode extends InodeRecord {
    final long number;
    boolean dirty;

    /** A directory's next DIR_INDEX number, or 0 if that has to be looked up. */
    long nextIndex;

    /** No extent item reaches past this offset, which is unsigned. */
    long extentsEnd = -1;

    boolean mayBeInline = true;
    boolean mayHaveXattrs = true;

    /** Whether its last sector may hold more than zeros past the end of the file. */
    boolean mayHaveStaleTail = true;

    CachedInode(long number, byte[] item) throws DamagedException {
        super(item);
        this.number = number;
    }

    boolean isDirectory() {
        return type() == FileType.DIRECTORY;
    }

    boolean isSummed() {
        return !hasFlag(InodeFlags.NODATASUM);
    }

    boolean canBeCompressed() {
        return !hasFlag(InodeFlags.NODATASUM | InodeFlags.NODATACOW);
    }
}
