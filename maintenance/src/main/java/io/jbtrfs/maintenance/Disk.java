package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.DeviceErrors;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Gives access to a whole filesystem, mounted or in an image, as it was reached through some path. One thread at a
 * time.
 */
public sealed interface Disk extends Closeable permits MountedDisk, ImageDisk {
    HostPath path();

    UUID uuid();

    /** By id. Where the path is one device of a mounted filesystem, only that one. */
    List<DeviceInfo> devices() throws IOException;

    DeviceErrors errors(long device) throws IOException;

    boolean hasTree(long id) throws IOException;

    /** A new cursor. On a mounted filesystem it needs root. */
    ItemCursor tree(long id) throws IOException;

    /** The inode that the path names. */
    Namespace.InodeId inodeId() throws IOException;

    /** With {@code wholeExtent}, the files that use only other parts of the address's extent count too. */
    List<ExtentUser> usersOf(long address, boolean wholeExtent) throws IOException;

    /** The bytes in use, with every copy counted. */
    long storedBytes() throws IOException;

    /** By address. */
    default List<Chunk> chunks() throws IOException {
        List<Chunk> chunks = new ArrayList<>();
        ItemCursor items = tree(TreeId.CHUNK);
        for (boolean more = items.seek(TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, 0); more; more = items.next()) {
            chunks.add(Chunk.read(items.offset(), items.buffer(), items.start(), items.size()));
        }
        return chunks;
    }
}
