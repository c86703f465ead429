package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.RootLink;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns the numbers of inodes and subvolumes into paths. It remembers, so make a new one after a change. */
public final class PathFinder {
    private final Disk disk;
    private final ItemCursor roots;
    private final Map<Long, Optional<BytePath>> subvolumes = new HashMap<>();
    private ItemCursor tree;
    private long treeId = TreeId.ROOT;

    public PathFinder(Disk disk) throws IOException {
        this.disk = disk;
        this.roots = disk.tree(TreeId.ROOT);
        this.tree = roots;
    }

    /** From the top level. Empty if there is no such subvolume, or it has been deleted. */
    public Optional<BytePath> ofSubvolume(long id) throws IOException {
        Optional<BytePath> known = subvolumes.get(id);
        if (known == null) {
            known = climb(id);
            subvolumes.put(id, known);
        }
        return known;
    }

    private Optional<BytePath> climb(long id) throws IOException {
        BytePath path = BytePath.TOP;
        for (long at = id; at != ObjectId.TOP_LEVEL_SUBVOLUME; ) {
            if (!roots.seek(at, ItemType.ROOT_BACKREF, 0)
                    || roots.objectId() != at
                    || roots.type() != ItemType.ROOT_BACKREF) {
                return Optional.empty();
            }
            RootLink link = RootLink.read(roots);
            path = prefixed(ofDirectory(link.parent(), link.directory()).resolve(link.name()), path);
            at = link.parent();
        }
        return Optional.of(path);
    }

    /** One for each hard link, from the top of its subvolume. None if there is no such inode, or it has been deleted. */
    public List<BytePath> within(long subvolume, long inode) throws IOException {
        if (inode == ObjectId.TOP_DIRECTORY) {
            return List.of(BytePath.TOP);
        }
        List<BytePath> paths = new ArrayList<>();
        for (Link link : Inode.find(cursor(subvolume), inode).map(Inode::links).orElse(List.of())) {
            paths.add(ofDirectory(subvolume, link.directory()).resolve(link.name()));
        }
        return paths;
    }

    /** From the top of its subvolume. */
    public BytePath ofDirectory(long subvolume, long directory) throws IOException {
        BytePath path = BytePath.TOP;
        for (long at = directory; at != ObjectId.TOP_DIRECTORY; ) {
            Link link = Inode.require(cursor(subvolume), at).links().getFirst();
            path = prefixed(BytePath.of(link.name()), path);
            at = link.directory();
        }
        return path;
    }

    private BytePath prefixed(BytePath prefix, BytePath path) throws DamagedException {
        if (prefix.bytes().length() + path.bytes().length() >= BytePath.MAX_LENGTH) {
            throw new DamagedException(
                    "a path on '" + disk.path() + "' is a loop, or longer than " + BytePath.MAX_LENGTH + " bytes");
        }
        return prefix.resolve(path);
    }

    private ItemCursor cursor(long subvolume) throws IOException {
        if (treeId != subvolume) {
            tree = disk.tree(subvolume);
            treeId = subvolume;
        }
        return tree;
    }
}
