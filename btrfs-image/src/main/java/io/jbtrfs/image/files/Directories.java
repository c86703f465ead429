package io.jbtrfs.image.files;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.KeyHash;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.image.disk.PackedEntries;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Name;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Keeps the three items of each name in step: the directory's by hash and by index, and the inode's reference. */
final class Directories {
    static final long FIRST_INDEX = 2;

    private final Transaction transaction;
    private final Tree tree;
    private final Inodes inodes;

    Directories(Transaction transaction, Tree tree, Inodes inodes) {
        this.transaction = transaction;
        this.tree = tree;
        this.inodes = inodes;
    }

    @Nullable
    DirectoryEntry find(CachedInode directory, Name name) throws IOException {
        return directory.size() == 0 ? null : Namespace.entry(tree.cursor(), directory.number, name.bytes());
    }

    /** The link count is left to the caller. */
    void add(CachedInode directory, Name name, CachedInode inode) throws IOException {
        long index = addEntry(
                directory,
                name,
                PackedEntries.inodeEntry(inode.number, inode.type(), transaction.generation(), name.bytes()));
        byte[] references = PackedEntries.join(
                inode.links() == 1 ? null : tree.get(inode.number, ItemType.INODE_REF, directory.number),
                PackedEntries.reference(index, name.bytes()));
        if (references.length <= transaction.largestItem()) {
            tree.put(inode.number, ItemType.INODE_REF, directory.number, references);
        } else if (transaction.filesystem().superblock().has(Feature.EXTENDED_IREF)) {
            append(
                    inode.number,
                    ItemType.INODE_EXTREF,
                    KeyHash.ofLink(directory.number, name.bytes()),
                    PackedEntries.extendedReference(directory.number, index, name.bytes()));
        } else {
            throw new IOException("too many links in one directory for a filesystem without the feature extref");
        }
    }

    /** Gives the index of the new entry. */
    long addSubvolume(CachedInode directory, Name name, long subvolume) throws IOException {
        return addEntry(
                directory, name, PackedEntries.subvolumeEntry(subvolume, transaction.generation(), name.bytes()));
    }

    private long addEntry(CachedInode directory, Name name, byte[] entry) throws IOException {
        if (directory.nextIndex == 0) {
            TreeCursor last = tree.cursor();
            directory.nextIndex = last.last(directory.number, ItemType.DIR_INDEX) ? last.offset() + 1 : FIRST_INDEX;
        }
        long index = directory.nextIndex++;
        append(directory.number, ItemType.DIR_ITEM, KeyHash.ofName(name.bytes()), entry);
        tree.insert(directory.number, ItemType.DIR_INDEX, index, entry);
        resize(directory, name, 1);
        return index;
    }

    private void append(long objectId, int type, long hash, byte[] entry) throws IOException {
        if (tree.putIfAbsent(objectId, type, hash, entry)) {
            return;
        }
        byte[] item = PackedEntries.join(tree.get(objectId, type, hash), entry);
        if (item.length > transaction.largestItem()) {
            throw new IOException("too many names in one directory have the same hash");
        }
        tree.put(objectId, type, hash, item);
    }

    /** The link count is left to the caller. */
    void remove(CachedInode directory, Name name, CachedInode inode) throws IOException {
        long index = cut(
                PackedEntries.INODE_REF, new Key(inode.number, ItemType.INODE_REF, directory.number), directory, name);
        if (index < 0) {
            Key key = new Key(inode.number, ItemType.INODE_EXTREF, KeyHash.ofLink(directory.number, name.bytes()));
            index = cut(PackedEntries.INODE_EXTREF, key, directory, name);
        }
        removeEntry(directory, name, index);
    }

    /** A subvolume, or its stub, has no reference that tells its index. */
    void removeSubvolume(CachedInode directory, Name name) throws IOException {
        TreeCursor entry = tree.cursor();
        boolean more = entry.first(directory.number, ItemType.DIR_INDEX);
        while (more
                && (DirectoryEntry.inodeOf(entry) != 0
                        || PackedEntries.DIRECTORY.find(entry.body(), 0, name.bytes()) < 0)) {
            more = entry.nextOfKind();
        }
        removeEntry(directory, name, more ? entry.offset() : -1);
    }

    private void removeEntry(CachedInode directory, Name name, long index) throws IOException {
        tree.remove(directory.number, ItemType.DIR_INDEX, index);
        cut(
                PackedEntries.DIRECTORY,
                new Key(directory.number, ItemType.DIR_ITEM, KeyHash.ofName(name.bytes())),
                directory,
                name);
        resize(directory, name, -1);
    }

    /** Takes a name out of an item, and gives a reference's index. It gives -1 if the name is not there. */
    private long cut(PackedEntries format, Key key, CachedInode directory, Name name) throws IOException {
        byte[] item = tree.get(key.objectId(), key.type(), key.offset());
        int at = item == null ? -1 : format.find(item, directory.number, name.bytes());
        if (item == null || at < 0) {
            return -1;
        }
        byte[] rest = format.without(item, at);
        if (rest.length == 0) {
            tree.remove(key.objectId(), key.type(), key.offset());
        } else {
            tree.put(key.objectId(), key.type(), key.offset(), rest);
        }
        return format.indexAt(item, at);
    }

    private void resize(CachedInode directory, Name name, int sign) {
        directory.setSize(
                Math.max(0, directory.size() + 2L * sign * name.bytes().length()));
        inodes.modified(directory);
    }

    /** Whether it holds no inode. Stubs of subvolumes do not count. */
    boolean isEmpty(CachedInode directory) throws IOException {
        TreeCursor entry = tree.cursor();
        boolean more = entry.first(directory.number, ItemType.DIR_INDEX);
        while (more && DirectoryEntry.inodeOf(entry) == 0) {
            more = entry.nextOfKind();
        }
        return !more;
    }
}
