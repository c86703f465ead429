package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.Roots;
import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.RootLink;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;

/** Changes a directory that holds subvolumes. Each call leaves the trees ready for a commit. */
public final class DirectoryEditor {
    private final Transaction transaction;
    private final Tree tree;
    private final long directory;
    private final Timestamp now;

    public DirectoryEditor(Transaction transaction, Namespace.InodeId place, Timestamp now) throws IOException {
        this.transaction = transaction;
        this.tree = transaction.tree(place.subvolume());
        this.directory = place.inode();
        this.now = now;
    }

    private interface Edit {
        long apply(FileTree files, CachedInode directory) throws IOException;
    }

    private long edit(Edit edit) throws IOException {
        try (FileTree files = new FileTree(transaction, tree, now, false, false)) {
            long result = edit.apply(files, files.inodes().get(directory));
            files.settle();
            tree.item().markChanged(transaction.generation(), now);
            return result;
        }
    }

    /** The name must be free. */
    public DirectoryEditor createDirectory(Name name, int permissions) throws IOException {
        long created = edit((files, parent) -> {
            CachedInode inode = files.inodes().create(FileType.DIRECTORY, permissions, DeviceNumber.NONE);
            files.directories().add(parent, name, inode);
            return inode.number;
        });
        return new DirectoryEditor(transaction, new Namespace.InodeId(tree.id(), created), now);
    }

    /** The name must be free. */
    public void createFile(Name name, Bytes contents) throws IOException {
        edit((files, parent) -> {
            CachedInode inode = files.inodes().create(FileType.REGULAR, 0600, DeviceNumber.NONE);
            files.directories().add(parent, name, inode);
            files.data().write(inode, 0, contents.asBuffer());
            return inode.number;
        });
    }

    /** The name must be free, and the subvolume must have none. */
    public void linkSubvolume(Name name, long subvolume) throws IOException {
        long index = edit((files, parent) -> files.directories().addSubvolume(parent, name, subvolume));
        new Roots(transaction).link(new RootLink(tree.id(), subvolume, directory, index, name));
    }

    /** Removes a file, an empty directory or a stub, or leaves a subvolume without a name. */
    public void remove(Name name) throws IOException {
        edit((files, parent) -> {
            DirectoryEntry entry = files.directories().find(parent, name);
            if (entry == null) {
                throw transaction.filesystem().damaged("the entries for '" + name + "' disagree");
            }
            if (!entry.isSubvolume()) {
                files.names().unlink(parent, name, files.inodes().get(entry.target()));
                return entry.target();
            }
            files.directories().removeSubvolume(parent, name);
            TreeCursor item = transaction.cursor(TreeId.ROOT);
            RootLink link = item.find(tree.id(), ItemType.ROOT_REF, entry.target()) ? RootLink.read(item) : null;
            if (link != null && link.directory() == directory && link.name().equals(name)) {
                new Roots(transaction).unlink(link);
            }
            return entry.target();
        });
    }
}
