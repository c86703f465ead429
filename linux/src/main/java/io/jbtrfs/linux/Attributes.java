package io.jbtrfs.linux;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Reads and sets an inode's metadata, through a descriptor or by its name in a directory. A symlink is never followed.
 */
public sealed interface Attributes permits Fd, Entry {
    Stat stat() throws IOException;

    void setOwner(long uid, long gid) throws IOException;

    void setPermissions(int permissions) throws IOException;

    void setTimes(Timestamp atime, Timestamp mtime) throws IOException;

    List<Bytes> xattrNames() throws IOException;

    /** Empty also where the filesystem does not support it. */
    Optional<Bytes> xattr(Bytes name) throws IOException;

    void setXattr(Bytes name, Bytes value) throws IOException;

    /** Does nothing if it is absent. */
    void removeXattr(Bytes name) throws IOException;
}
