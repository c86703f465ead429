package io.jbtrfs.image;

import io.jbtrfs.image.disk.DataReader;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Reads a snapshot's file data, and names the file when it cannot. */
final class ImageExtentReader implements ExtentReader {
    private final Filesystem filesystem;
    private final Subvolume subvolume;
    private final ItemCursor items;
    private final DataReader reader;
    private long lastInode;
    private boolean lastIsSummed;

    ImageExtentReader(Filesystem filesystem, Subvolume subvolume, ItemCursor items) {
        this.filesystem = filesystem;
        this.subvolume = subvolume;
        this.items = items;
        this.reader = new DataReader(filesystem, filesystem);
    }

    @Override
    public void readDecoded(long inode, FileExtent.Regular extent, long fileOffset, ByteBuffer into)
            throws IOException {
        try {
            reader.readDecoded(filesystem.chunks(), extent, fileOffset, into, isSummed(inode));
        } catch (DamagedException e) {
            throw naming(inode, fileOffset, e);
        }
    }

    @Override
    public void readStored(long inode, FileExtent.Regular extent, ByteBuffer into) throws IOException {
        try {
            reader.read(filesystem.chunks(), extent.address(), into, isSummed(inode));
        } catch (DamagedException e) {
            throw naming(inode, extent.start(), e);
        }
    }

    private boolean isSummed(long inode) throws IOException {
        if (inode != lastInode) {
            if (!items.seek(inode, ItemType.INODE_ITEM, 0)
                    || items.objectId() != inode
                    || items.type() != ItemType.INODE_ITEM) {
                throw new DamagedException("it has no inode item");
            }
            lastIsSummed = (InodeItem.read(items).flags() & InodeFlags.NODATASUM) == 0;
            lastInode = inode;
        }
        return lastIsSummed;
    }

    private DamagedException naming(long inode, long offset, DamagedException cause) {
        String file = "inode " + inode + " of '" + subvolume.location() + "'";
        try {
            synchronized (filesystem) {
                Optional<BytePath> path =
                        new Namespace(filesystem).pathOf(new Namespace.InodeId(subvolume.id(), inode));
                file = path.isPresent() ? "'" + filesystem.path().resolve(path.get()) + "'" : file;
            }
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
        return new DamagedException("cannot read " + file + " from byte " + offset + ": " + cause.getMessage(), cause);
    }

    @Override
    public void close() {
        reader.close();
    }
}
