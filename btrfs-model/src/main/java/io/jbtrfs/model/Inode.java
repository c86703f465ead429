package io.jbtrfs.model;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** An inode with its names, sorted, and its xattrs. The top directory has no names. */
public record Inode(long number, InodeItem item, List<Link> links, SortedMap<Bytes, Bytes> xattrs) {
    /** Empty if there is no such inode, or it has lost its last name. */
    public static Optional<Inode> find(ItemCursor cursor, long number) throws IOException {
        if (!cursor.seek(number, ItemType.INODE_ITEM, 0)
                || cursor.objectId() != number
                || cursor.type() != ItemType.INODE_ITEM) {
            return Optional.empty();
        }
        InodeItem item = InodeItem.read(cursor);
        if (item.links() == 0) {
            return Optional.empty();
        }
        List<Link> links = new ArrayList<>(1);
        SortedMap<Bytes, Bytes> xattrs = Collections.emptySortedMap();
        while (cursor.next() && cursor.objectId() == number && cursor.type() <= ItemType.XATTR_ITEM) {
            if (cursor.type() == ItemType.XATTR_ITEM) {
                xattrs = xattrs.isEmpty() ? new TreeMap<>() : xattrs;
                for (DirectoryEntry entry : DirectoryEntry.readAll(cursor)) {
                    xattrs.put(entry.name(), entry.value());
                }
            } else if (number != ObjectId.TOP_DIRECTORY
                    && (cursor.type() == ItemType.INODE_REF || cursor.type() == ItemType.INODE_EXTREF)) {
                Link.readAll(cursor, links);
            }
        }
        if (number != ObjectId.TOP_DIRECTORY
                && (links.isEmpty() || (item.type() == FileType.DIRECTORY && links.size() > 1))) {
            throw new DamagedException(
                    "inode " + number + ", a " + item.type().label() + ", has " + links.size() + " names");
        }
        Collections.sort(links);
        return Optional.of(new Inode(number, item, links, xattrs));
    }

    /** For an inode that something else in the tree refers to. */
    public static Inode require(ItemCursor cursor, long number) throws IOException {
        Optional<Inode> inode = find(cursor, number);
        if (inode.isEmpty()) {
            throw new DamagedException("inode " + number + " is referred to, but missing");
        }
        return inode.get();
    }

    public boolean isDirectory() {
        return item.type() == FileType.DIRECTORY;
    }

    /** A symlink's target. */
    public Bytes readTarget(ItemCursor cursor) throws IOException {
        if (cursor.seek(number, ItemType.EXTENT_DATA, 0)
                && cursor.isAt(number, ItemType.EXTENT_DATA)
                && FileExtent.read(cursor) instanceof FileExtent.Inline inline
                && inline.compression() == Compression.NONE) {
            // Some tools store a NUL after the target.
            int end = inline.stored().indexOf('\0', 0);
            return end < 0 ? inline.stored() : inline.stored().slice(0, end);
        }
        throw new DamagedException("symlink inode " + number + " has no target");
    }
}
