package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.InodePaths;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.RootItemLayout;
import io.jbtrfs.model.RootLink;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/** Looks subvolumes up in the root tree and the UUID tree. It needs CAP_SYS_ADMIN. One thread at a time. */
public final class RootTrees extends InodePaths {
    private final Fd fd;
    private final TreeSearch roots;
    private final TreeSearch uuids;

    public RootTrees(Fd anyOnFilesystem) {
        this.fd = anyOnFilesystem;
        this.roots = new TreeSearch(fd, ObjectId.ROOT_TREE);
        this.uuids = new TreeSearch(fd, ObjectId.UUID_TREE);
    }

    /** The subvolumes under a UUID, for {@link ItemType#UUID_SUBVOLUME} or {@link ItemType#UUID_RECEIVED}. */
    public List<Long> idsOf(UUID uuid, int type) throws IOException {
        long high = Long.reverseBytes(uuid.getMostSignificantBits());
        long low = Long.reverseBytes(uuid.getLeastSignificantBits());
        List<Long> ids = new ArrayList<>();
        if (uuids.seek(high, type, low) && uuids.isAt(high, type) && uuids.offset() == low) {
            for (int at = 0; at + Long.BYTES <= uuids.size(); at += Long.BYTES) {
                ids.add(LittleEndian.i64(uuids.buffer(), uuids.start() + at));
            }
        }
        return ids;
    }

    /** The subvolume with this UUID of its own, wherever it is. Its location only gives its number. */
    public Optional<Subvolume> owning(UUID uuid) throws IOException {
        for (long id : idsOf(uuid, ItemType.UUID_SUBVOLUME)) {
            Optional<Subvolume> owner =
                    withId(id).filter(subvolume -> subvolume.uuid().equals(uuid));
            if (owner.isPresent()) {
                return owner;
            }
        }
        return Optional.empty();
    }

    Optional<Subvolume> withId(long id) throws IOException {
        try (Fd top = FileHandles.open(fd, id, ObjectId.TOP_DIRECTORY)) {
            return Optional.of(Subvolumes.containing(top, HostPath.of("subvolume " + id)));
        } catch (ErrnoException e) {
            if (e.is(Errno.ESTALE, Errno.ENOENT)) {
                return Optional.empty();
            }
            throw e.during("open subvolume " + id);
        }
    }

    /** The inode number of the directory that a subvolume was made in. Empty if it has been moved or renamed since. */
    public OptionalLong firstHoldingDirectory(Subvolume subvolume) throws IOException {
        RootLink link = RootLink.find(roots, subvolume.id()).orElse(null);
        if (link == null) {
            return OptionalLong.empty();
        }
        long directory = link.directory();
        long index = link.index();
        ItemCursor entry = tree(link.parent());
        boolean unmoved = entry.seek(directory, ItemType.DIR_INDEX, index)
                && entry.isAt(directory, ItemType.DIR_INDEX)
                && entry.offset() == index
                && DirectoryEntry.transidOf(entry) == subvolume.otransid();
        return unmoved ? OptionalLong.of(directory) : OptionalLong.empty();
    }

    /** Every block that a snapshot has written for itself, below its root, is newer than this. */
    public long keyOffset(long id) throws IOException {
        return at(id, ItemType.ROOT_ITEM) ? roots.offset() : 0;
    }

    public long treeBytes(long id) throws IOException {
        return at(id, ItemType.ROOT_ITEM)
                ? LittleEndian.i64(roots.buffer(), roots.start() + RootItemLayout.BYTES_USED)
                : 0;
    }

    @Override
    protected ItemCursor tree(long id) {
        return id == ObjectId.ROOT_TREE ? roots : new TreeSearch(fd, id);
    }

    @Override
    protected IOException loopOrTooLong() {
        return new IOException("the path of a subvolume is longer than " + BytePath.MAX_LENGTH + " bytes");
    }

    /** The kernel does this in one call, and sees no rename half done. */
    @Override
    protected BytePath fromSubvolume(long subvolumeId, long directoryInode) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, subvolumeId).putLong(8, directoryInode);
        fd.ioctl(Ioctl.INO_LOOKUP, argument);
        return Ioctl.directoryPath(argument, 16);
    }

    private boolean at(long id, int type) throws IOException {
        return roots.seek(id, type, 0) && roots.isAt(id, type);
    }
}
