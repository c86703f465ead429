package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.LittleEndian;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Subvolume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/** What the root tree and the UUID tree know about subvolumes. It needs CAP_SYS_ADMIN. One thread at a time. */
public final class RootTrees {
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
        if (!at(subvolume.id(), ItemType.ROOT_BACKREF)) {
            return OptionalLong.empty();
        }
        long directory = LittleEndian.i64(roots.buffer(), roots.start());
        long index = LittleEndian.i64(roots.buffer(), roots.start() + 8);
        ItemCursor entry = new TreeSearch(fd, roots.offset());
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
        return at(id, ItemType.ROOT_ITEM) ? LittleEndian.i64(roots.buffer(), roots.start() + 192) : 0;
    }

    /** The path of a directory from the filesystem's top level. Empty if a subvolume on the way has been deleted. */
    public Optional<BytePath> pathOf(long subvolumeId, long directoryInode) throws IOException {
        BytePath path = pathWithin(subvolumeId, directoryInode);
        for (long id = subvolumeId; id != ObjectId.TOP_LEVEL_SUBVOLUME; ) {
            if (!at(id, ItemType.ROOT_BACKREF)) {
                return Optional.empty();
            }
            byte[] reference = roots.buffer();
            int start = roots.start();
            Name name = Name.parse(Bytes.copyOf(reference, start + 18, LittleEndian.u16(reference, start + 16)));
            id = roots.offset();
            path = pathWithin(id, LittleEndian.i64(reference, start))
                    .resolve(name)
                    .resolve(path);
        }
        return Optional.of(path);
    }

    private BytePath pathWithin(long subvolumeId, long directoryInode) throws IOException {
        ByteBuffer argument = Ioctl.argument().putLong(0, subvolumeId).putLong(8, directoryInode);
        fd.ioctl(Ioctl.INO_LOOKUP, argument);
        return Ioctl.directoryPath(argument, 16);
    }

    private boolean at(long id, int type) throws IOException {
        return roots.seek(id, type, 0) && roots.isAt(id, type);
    }
}
