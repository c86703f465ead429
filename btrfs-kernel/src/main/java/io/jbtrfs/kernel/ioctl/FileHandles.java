package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Opens any inode of any subvolume for reading, with no path. It needs CAP_DAC_READ_SEARCH. A handle must carry the
 * inode's generation: Linux 6.12 lets 0 pass in its place, but 6.1 answers ESTALE.
 */
public final class FileHandles {
    private static final int TYPE_WITHOUT_PARENT = 0x4D;

    private FileHandles() {}

    /** Looks the generation up, which needs CAP_SYS_ADMIN. What does not exist gives ENOENT or ESTALE. */
    public static Fd open(Fd anyOnFilesystem, long subvolumeId, long inode) throws IOException {
        TreeSearch item = new TreeSearch(anyOnFilesystem, subvolumeId);
        boolean found = item.seekFirstOf(inode, ItemType.INODE_ITEM);
        return open(
                anyOnFilesystem,
                subvolumeId,
                inode,
                found ? InodeItem.read(item).generation() : 0);
    }

    public static Fd open(Fd anyOnFilesystem, long subvolumeId, long inode, long generation) throws ErrnoException {
        ByteBuffer handle = ByteBuffer.allocate(20)
                .order(ByteOrder.nativeOrder())
                .putLong(inode)
                .putLong(subvolumeId)
                .putInt((int) generation);
        return anyOnFilesystem.openByHandle(TYPE_WITHOUT_PARENT, Bytes.copyOf(handle.array()), Open.READ);
    }
}
