package io.jbtrfs.kernel.draft;

import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.TreeMismatchException;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Creates, moves and removes a draft's names, and keeps the inode that is being changed open. */
final class DraftTree implements Closeable {
    private static final long STUB_INODE = 2;

    private final ConfinedTree tree;
    private final boolean subvolume;
    private final User user = User.current();
    private final InheritedAttributes inherited = new InheritedAttributes();
    private @Nullable OpenInode current;
    private BytePath currentPath = BytePath.TOP;

    DraftTree(ConfinedTree tree, boolean subvolume) throws IOException {
        this.tree = tree;
        this.subvolume = subvolume;
    }

    ConfinedTree paths() {
        return tree;
    }

    interface Creation {
        void create(Entry entry) throws IOException;
    }

    void create(BytePath path, FileType type, int permissions, Creation creation) throws IOException {
        Entry entry = tree.entry(path);
        pastStubs(entry, () -> Unlocking.run(() -> creation.create(entry), entry));
        if (inherited.appliesIn(path.parent(), entry.directory())) {
            Unlocking.run(() -> InheritedAttributes.undo(entry, type, permissions), entry);
        }
    }

    void createFile(BytePath path) throws IOException {
        release();
        // Other filesystems may be mounted to take the group from the directory.
        create(
                path,
                FileType.REGULAR,
                0600,
                entry -> current = OpenInode.fresh(entry.createFile(), subvolume ? user : null));
        currentPath = path;
    }

    void rename(BytePath from, BytePath to) throws IOException {
        boolean openFile = current != null && !current.isDirectory() && currentPath.equals(from);
        if (!openFile) {
            release();
            inherited.forgetAll();
        }
        Entry source = tree.entry(from);
        Entry target = tree.entry(to);
        pastStubs(target, () -> Unlocking.run(() -> source.renameOver(target), source, target));
        tree.forget(from);
        tree.forget(to);
        currentPath = to;
    }

    void link(BytePath path, BytePath existing) throws IOException {
        Entry source = tree.entry(existing);
        Entry target = tree.entry(path);
        if (tree.stat(existing).type() == FileType.DIRECTORY) {
            throw new TreeMismatchException("'" + existing + "' is a directory");
        }
        pastStubs(target, () -> Unlocking.run(() -> target.createLinkTo(source), source, target));
    }

    void remove(BytePath path, boolean directory) throws IOException {
        release();
        Entry entry = tree.entry(path);
        Unlocking.Action removal = directory ? entry::removeDirectory : entry::unlink;
        pastStubs(entry, () -> Unlocking.run(removal, entry));
        inherited.forget(path);
        tree.forget(path);
    }

    /** The sender knows nothing of the stubs that nested subvolumes leave in a parent that was not itself received. */
    private void pastStubs(Entry entry, Unlocking.Action action) throws IOException {
        try {
            action.run();
        } catch (ErrnoException e) {
            if (!subvolume || !e.is(Errno.EEXIST, Errno.EISDIR, Errno.ENOTEMPTY) || !removeStubs(entry)) {
                throw e;
            }
            action.run();
        }
    }

    private static boolean removeStubs(Entry entry) throws IOException {
        if (entry.stat().type() != FileType.DIRECTORY) {
            return false;
        }
        if (removeIfStub(entry)) {
            return true;
        }
        boolean removed = false;
        try (Fd directory = entry.openDirectory()) {
            for (Name name : directory.list()) {
                removed |= removeIfStub(directory.entry(name));
            }
        }
        return removed;
    }

    private static boolean removeIfStub(Entry entry) throws IOException {
        boolean stub = entry.stat().inode() == STUB_INODE;
        if (stub) {
            Unlocking.run(entry::removeDirectory, entry);
        }
        return stub;
    }

    /** The open inode, if it is at this path. */
    @Nullable
    OpenInode alreadyOpen(BytePath path) {
        return currentPath.equals(path) ? current : null;
    }

    OpenInode openForData(BytePath path) throws IOException {
        OpenInode inode = alreadyOpen(path);
        if (inode != null && inode.isWritable()) {
            return inode;
        }
        release();
        return keep(path, tree.open(tree.entry(path), FileType.REGULAR, Open.READ_WRITE), true);
    }

    /** Null for a symlink or special file. */
    @Nullable
    OpenInode openForAttributes(BytePath path) throws IOException {
        OpenInode inode = alreadyOpen(path);
        if (inode == null) {
            release();
            FileType type = tree.stat(path).type();
            if (type != FileType.REGULAR && type != FileType.DIRECTORY) {
                return null;
            }
            Fd top = tree.top();
            inode = keep(
                    path,
                    path.isTop()
                            ? Unlocking.call(top::reopenDirectory, top)
                            : tree.open(tree.entry(path), type, Open.READ),
                    false);
        }
        if (inode.isDirectory()) {
            inherited.forget(path);
        }
        return inode;
    }

    private OpenInode keep(BytePath path, Fd fd, boolean writable) throws IOException {
        OpenInode inode = OpenInode.existing(fd, writable);
        current = inode;
        currentPath = path;
        return inode;
    }

    /** Closes the open inode, which gives it its final state. */
    void release() throws IOException {
        OpenInode closing = current;
        current = null;
        try {
            if (closing != null) {
                closing.close();
            }
        } catch (ErrnoException e) {
            throw e.during("restore the flags, mode and capability of '" + currentPath + "'");
        }
    }

    @Override
    public void close() throws IOException {
        try (tree) {
            release();
        }
    }
}
