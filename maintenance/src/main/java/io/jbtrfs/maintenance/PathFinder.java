package io.jbtrfs.maintenance;

import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodePaths;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Turns the numbers of inodes and subvolumes into paths. It remembers, so make a new one after a change. */
public final class PathFinder extends InodePaths {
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
            known = fromTopLevel(id, ObjectId.TOP_DIRECTORY);
            subvolumes.put(id, known);
        }
        return known;
    }

    /** One for each hard link, from the top of its subvolume. None if there is no such inode, or it has been deleted. */
    public List<BytePath> within(long subvolume, long inode) throws IOException {
        if (inode == ObjectId.TOP_DIRECTORY) {
            return List.of(BytePath.TOP);
        }
        List<BytePath> paths = new ArrayList<>();
        for (Link link : Inode.find(tree(subvolume), inode).map(Inode::links).orElse(List.of())) {
            paths.add(ofDirectory(subvolume, link.directory()).resolve(link.name()));
        }
        return paths;
    }

    /** From the top of its subvolume. */
    public BytePath ofDirectory(long subvolume, long directory) throws IOException {
        return Objects.requireNonNull(fromSubvolume(subvolume, directory));
    }

    /** Something refers to each inode on the way, so a missing one is damage that the user should hear of. */
    @Override
    protected Optional<Inode> inode(ItemCursor items, long number) throws IOException {
        return Optional.of(Inode.require(items, number));
    }

    @Override
    protected IOException loopOrTooLong() {
        return new DamagedException(
                "a path on '" + disk.path() + "' is a loop, or longer than " + BytePath.MAX_LENGTH + " bytes");
    }

    @Override
    protected ItemCursor tree(long id) throws IOException {
        if (id == TreeId.ROOT) {
            return roots;
        }
        if (treeId != id) {
            tree = disk.tree(id);
            treeId = id;
        }
        return tree;
    }
}
