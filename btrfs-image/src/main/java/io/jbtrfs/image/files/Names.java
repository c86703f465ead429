package io.jbtrfs.image.files;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.TreeMismatchException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Finds, creates, moves and removes inodes by path. An entry that names a subvolume is taken for a stub. */
public final class Names {
    private static final int MOST_REMEMBERED = 1024;
    private static final int MOST_LINKS = 65_535;
    private static final int LONGEST_TARGET = 4095;

    private final Inodes inodes;
    private final Directories directories;
    private final ExtentMap extents;
    private final Map<BytePath, Long> remembered = new HashMap<>();
    private BytePath lastPath = BytePath.TOP;
    private long lastNumber = ObjectId.TOP_DIRECTORY;

    Names(Inodes inodes, Directories directories, ExtentMap extents) {
        this.inodes = inodes;
        this.directories = directories;
        this.extents = extents;
    }

    /** It holds until the tree is next settled. */
    public CachedInode find(BytePath path) throws IOException {
        if (path.equals(lastPath)) {
            return inodes.get(lastNumber);
        }
        Long known = path.isTop() ? Long.valueOf(ObjectId.TOP_DIRECTORY) : remembered.get(path);
        CachedInode inode = known != null ? inodes.get(known) : child(parentOf(path), path.name());
        remember(path, inode);
        return inode;
    }

    public CachedInode findFile(BytePath path) throws IOException {
        CachedInode inode = find(path);
        if (inode.type() != FileType.REGULAR) {
            throw new TreeMismatchException("it is a " + inode.type().label() + ", not a file");
        }
        return inode;
    }

    private CachedInode parentOf(BytePath path) throws IOException {
        if (path.isTop()) {
            throw new TreeMismatchException("it is the top directory");
        }
        BytePath parent = path.parent();
        Long known = remembered.get(parent);
        CachedInode directory = inodes.get(known != null ? known : ObjectId.TOP_DIRECTORY);
        if (known == null) {
            for (Name name : parent.names()) {
                directory = child(requireDirectory(directory), name);
            }
            remember(parent, directory);
        }
        return requireDirectory(directory);
    }

    private CachedInode child(CachedInode directory, Name name) throws IOException {
        DirectoryEntry entry = directories.find(directory, name);
        if (entry == null || entry.isSubvolume()) {
            throw new TreeMismatchException("No such file or directory");
        }
        return inodes.get(entry.target());
    }

    private static CachedInode requireDirectory(CachedInode inode) throws TreeMismatchException {
        if (!inode.isDirectory()) {
            throw new TreeMismatchException("Not a directory");
        }
        return inode;
    }

    private void remember(BytePath path, CachedInode inode) {
        if (remembered.size() > MOST_REMEMBERED) {
            remembered.clear();
        }
        remembered.put(path, inode.number);
        lastPath = path;
        lastNumber = inode.number;
    }

    private void forget(BytePath path, boolean andBelow) {
        if (andBelow) {
            remembered.clear();
        }
        remembered.remove(path);
        lastPath = BytePath.TOP;
        lastNumber = ObjectId.TOP_DIRECTORY;
    }

    public CachedInode create(BytePath path, FileType type, int permissions, DeviceNumber device) throws IOException {
        CachedInode directory = parentOf(path);
        Name name = path.name();
        requireFree(directory, name);
        CachedInode inode = inodes.create(type, permissions, device);
        directories.add(directory, name, inode);
        remember(path, inode);
        return inode;
    }

    public void createSymlink(BytePath path, Bytes target) throws IOException {
        int longest = Math.min(LONGEST_TARGET, extents.largestInline());
        if (target.isEmpty() || target.length() > longest || target.indexOf('\0', 0) >= 0) {
            throw new IllegalChangeException(
                    "a symlink's target must have 1 to " + longest + " bytes here, and no NUL");
        }
        CachedInode inode = create(path, FileType.SYMLINK, 0777, DeviceNumber.NONE);
        extents.putInline(inode, Compression.NONE, target.length(), target.asBuffer());
        inode.setSize(target.length());
    }

    public void link(BytePath path, BytePath existing) throws IOException {
        CachedInode inode = find(existing);
        CachedInode directory = parentOf(path);
        if (inode.isDirectory()) {
            throw new TreeMismatchException("'" + existing + "' is a directory");
        }
        if (inode.links() >= MOST_LINKS) {
            throw new IllegalChangeException("a file cannot have more than " + MOST_LINKS + " links");
        }
        requireFree(directory, path.name());
        inode.setLinks(inode.links() + 1);
        inode.dirty = true;
        directories.add(directory, path.name(), inode);
    }

    private void requireFree(CachedInode directory, Name name) throws IOException {
        DirectoryEntry entry = directories.find(directory, name);
        if (entry != null && !entry.isSubvolume()) {
            throw new TreeMismatchException("File exists");
        }
        if (entry != null) {
            directories.removeSubvolume(directory, name);
        }
    }

    public void rename(BytePath from, BytePath to) throws IOException {
        CachedInode source = parentOf(from);
        CachedInode inode = child(source, from.name());
        CachedInode target = parentOf(to);
        if (!from.equals(to) && to.isWithin(from)) {
            throw new TreeMismatchException("it cannot be moved into itself");
        }
        DirectoryEntry entry = directories.find(target, to.name());
        if (entry != null && entry.isSubvolume()) {
            directories.removeSubvolume(target, to.name());
        } else if (entry != null && entry.target() == inode.number) {
            return;
        } else if (entry != null) {
            remove(to, inode.isDirectory());
        }
        directories.remove(source, from.name(), inode);
        directories.add(target, to.name(), inode);
        inode.dirty = true;
        forget(from, inode.isDirectory());
        remember(to, inode);
    }

    public void remove(BytePath path, boolean isDirectory) throws IOException {
        CachedInode directory = parentOf(path);
        DirectoryEntry entry = isDirectory ? directories.find(directory, path.name()) : null;
        if (entry != null && entry.isSubvolume()) {
            directories.removeSubvolume(directory, path.name());
            return;
        }
        CachedInode inode = child(directory, path.name());
        if (inode.isDirectory() != isDirectory) {
            throw new TreeMismatchException(isDirectory ? "Not a directory" : "Is a directory");
        }
        if (isDirectory && !directories.isEmpty(inode)) {
            throw new TreeMismatchException("Directory not empty");
        }
        forget(path, false);
        unlink(directory, path.name(), inode);
    }

    void unlink(CachedInode directory, Name name, CachedInode inode) throws IOException {
        directories.remove(directory, name, inode);
        inode.setLinks(inode.links() - 1);
        inode.dirty = true;
        if (inode.links() <= 0) {
            extents.removeFrom(inode, 0);
            inodes.delete(inode);
        }
    }
}
