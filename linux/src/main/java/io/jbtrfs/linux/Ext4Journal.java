package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;

/**
 * Finds out whether ext4 has given up its journal. A sync reports a failed commit only if it was waiting for it. After one
 * that failed a moment earlier, every sync succeeds until something tries to change the filesystem.
 */
final class Ext4Journal {
    private static final long MAGIC = 0xEF53;
    private static final Bytes ABSENT_XATTR = Bytes.of("user.jbtrfs.never-set");

    private Ext4Journal() {}

    /** Tries a change that changes nothing. It passes on other filesystems, and where we may not write. */
    static void requireRunning(Fd file) throws ErrnoException {
        if (file.filesystem().magic() != MAGIC || file.isMountedReadOnly()) {
            return;
        }
        try {
            file.removeXattr(ABSENT_XATTR);
        } catch (ErrnoException e) {
            if (e.is(Errno.EROFS, Errno.EIO)) {
                throw e;
            }
        }
    }
}
