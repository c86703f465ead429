package io.jbtrfs.image.disk;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.InodePaths;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.RootLink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Paths and subvolumes as the last commit has them. Paths start at the top level, and never follow a symlink. */
public final class Namespace {
    /** An inode, by its subvolume and number. */
    public record InodeId(long subvolume, long inode) {
        public static final InodeId TOP = new InodeId(ObjectId.TOP_LEVEL_SUBVOLUME, ObjectId.TOP_DIRECTORY);

        public boolean isSubvolume() {
            return inode == ObjectId.TOP_DIRECTORY;
        }
    }

    private final Filesystem filesystem;

    public Namespace(Filesystem filesystem) {
        this.filesystem = filesystem;
    }

    public static @Nullable DirectoryEntry entry(TreeCursor tree, long directory, Bytes name) throws IOException {
        if (tree.find(directory, ItemType.DIR_ITEM, KeyHash.ofName(name))) {
            for (DirectoryEntry entry : DirectoryEntry.readAll(tree)) {
                if (entry.name().equals(name)) {
                    return entry;
                }
            }
        }
        return null;
    }

    /** Whether the name is taken, if only by the stub of a nested subvolume. */
    public boolean contains(InodeId directory, Name name) throws IOException {
        return entry(filesystem.cursor(directory.subvolume), directory.inode, name.bytes()) != null;
    }

    /** The stub of a nested subvolume leads nowhere. */
    public Optional<InodeId> step(InodeId directory, Name name) throws IOException {
        DirectoryEntry entry = entry(filesystem.cursor(directory.subvolume), directory.inode, name.bytes());
        if (entry == null) {
            return Optional.empty();
        }
        if (!entry.isSubvolume()) {
            return Optional.of(new InodeId(directory.subvolume, entry.target()));
        }
        RootLink link = linkOf(entry.target()).orElse(null);
        return link != null
                        && link.parent() == directory.subvolume
                        && link.directory() == directory.inode
                        && link.name().equals(name)
                ? Optional.of(new InodeId(entry.target(), ObjectId.TOP_DIRECTORY))
                : Optional.empty();
    }

    public Optional<InodeId> resolve(BytePath path) throws IOException {
        Optional<InodeId> place = Optional.of(InodeId.TOP);
        for (Name name : path.names()) {
            if (place.isPresent()) {
                place = step(place.get(), name);
            }
        }
        return place;
    }

    public InodeItem inode(InodeId place) throws IOException {
        TreeCursor item = filesystem.cursor(place.subvolume);
        if (!item.find(place.inode, ItemType.INODE_ITEM, 0)) {
            throw filesystem.damaged("inode " + place.inode + " of subvolume " + place.subvolume + " is missing");
        }
        return InodeItem.read(item);
    }

    /** The names in a directory, in the order of their creation. */
    public List<Name> names(InodeId directory) throws IOException {
        List<Name> names = new ArrayList<>();
        TreeCursor items = filesystem.cursor(directory.subvolume);
        for (boolean more = items.first(directory.inode, ItemType.DIR_INDEX); more; more = items.nextOfKind()) {
            for (DirectoryEntry entry : DirectoryEntry.readAll(items)) {
                names.add(Name.parse(entry.name()));
            }
        }
        return names;
    }

    /** Empty for the top level, and for a subvolume that has no name. */
    public Optional<RootLink> linkOf(long subvolume) throws IOException {
        return RootLink.find(filesystem.cursor(TreeId.ROOT), subvolume);
    }

    /** The subvolumes directly inside one, in any of its directories. */
    public List<RootLink> linksIn(long subvolume) throws IOException {
        List<RootLink> links = new ArrayList<>();
        TreeCursor items = filesystem.cursor(TreeId.ROOT);
        for (boolean more = items.first(subvolume, ItemType.ROOT_REF); more; more = items.nextOfKind()) {
            links.add(RootLink.read(items));
        }
        return links;
    }

    /** The subvolumes that have this UUID or were received as it. The UUID tree is not asked: it may be stale. */
    public List<RootItem> rootsKnownAs(UUID uuid) throws IOException {
        List<RootItem> roots = new ArrayList<>();
        TreeCursor items = filesystem.cursor(TreeId.ROOT);
        for (boolean more = items.seek(0, 0, 0); more; more = items.next()) {
            if (items.type() == ItemType.ROOT_ITEM && TreeId.isSubvolume(items.objectId())) {
                RootItem root = RootItem.read(items);
                if (root.isLinked() && (uuid.equals(root.uuid()) || uuid.equals(root.receivedUuid()))) {
                    roots.add(root);
                }
            }
        }
        return roots;
    }

    /** One of an inode's paths. Empty if it, or something above it, has no name. */
    public Optional<BytePath> pathOf(InodeId start) throws IOException {
        return new InodePaths() {
            @Override
            protected ItemCursor tree(long id) throws IOException {
                return filesystem.cursor(id);
            }

            @Override
            protected IOException loopOrTooLong() {
                return filesystem.damaged("the path of inode " + start.inode + " in subvolume " + start.subvolume
                        + " is a loop, or longer than " + BytePath.MAX_LENGTH + " bytes");
            }
        }.fromTopLevel(start.subvolume, start.inode);
    }

    /** The subvolume that a plain mount shows. */
    public long defaultSubvolume() throws IOException {
        DirectoryEntry entry = entry(filesystem.cursor(TreeId.ROOT), TreeId.ROOT_TREE_DIRECTORY, Bytes.of("default"));
        return entry == null ? ObjectId.TOP_LEVEL_SUBVOLUME : entry.target();
    }
}
