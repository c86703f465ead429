package io.jbtrfs.send;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.DirectoryEntry;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One pass over the inodes that may differ, for what the name plan needs. New files are left for later: they need no plan. */
final class NameScan {
    final List<NameChange> changes = new ArrayList<>();

    /** The directories whose attributes differ, or whose times the stream disturbs. */
    final SortedSet<Long> affected = new TreeSet<>(Set.of(ObjectId.TOP_DIRECTORY));

    /** The directories in which an inode gets created. */
    final SortedSet<Long> createdIn = new TreeSet<>();

    /** The directories seen on the way. */
    final Map<Long, InodePair> directories = new HashMap<>();

    /** The parent's directories whose numbers now mean something else. */
    private final Set<Long> replaced;

    private NameScan(Set<Long> replaced) {
        this.replaced = replaced;
    }

    static NameScan of(SnapshotPair comparison) throws IOException {
        Set<Long> replaced = new HashSet<>();
        NameScan scan = new NameScan(replaced);
        scan.run(comparison);
        if (replaced.isEmpty()) {
            return scan;
        }
        // A name in such a directory has moved even if it looks the same, and that was not known in time.
        scan = new NameScan(replaced);
        scan.run(comparison);
        return scan;
    }

    /** How the pair's names changed: the deletion of the old inode, or else the move of the surviving one. */
    @Nullable
    NameChange changeOf(InodePair pair) {
        Inode before = pair.before();
        Inode after = pair.after();
        if (before == null) {
            return null;
        }
        List<Link> links = replaced.isEmpty()
                ? before.links()
                : before.links().stream().map(this::renumbered).toList();
        if (after == null || !pair.survives()) {
            return new NameChange(
                    after == null ? pair.number() : -pair.number(), before.isDirectory(), links, List.of());
        }
        return links.equals(after.links())
                ? null
                : new NameChange(pair.number(), before.isDirectory(), links, after.links());
    }

    private Link renumbered(Link link) {
        return replaced.contains(link.directory()) ? new Link(-link.directory(), link.name()) : link;
    }

    private void run(SnapshotPair comparison) throws IOException {
        InodeWalk walk = new InodeWalk(comparison);
        if (comparison.before() == null) {
            addDirectories(walk);
            return;
        }
        for (long number = walk.numberFrom(0); number != InodeRanges.NONE; number = walk.numberFrom(number + 1)) {
            add(walk.current(number));
        }
    }

    /** A full send has only directories to plan. Following their entries reads a fraction of the tree. */
    private void addDirectories(InodeWalk walk) throws IOException {
        NavigableSet<Long> pending = new TreeSet<>(Set.of(ObjectId.TOP_DIRECTORY));
        ItemCursor entries = walk.afterItems();
        for (Long directory; (directory = pending.pollFirst()) != null; ) {
            InodePair pair = walk.load(directory);
            Inode inode = pair.after();
            if (inode == null || !inode.isDirectory() || directories.containsKey(directory)) {
                throw new DamagedException("directory " + directory + " is missing, or has several names");
            }
            add(pair);
            for (boolean more = entries.seek(directory, ItemType.DIR_INDEX, 0);
                    more && entries.isAt(directory, ItemType.DIR_INDEX);
                    more = entries.next()) {
                if (DirectoryEntry.isDirectory(entries)) {
                    pending.add(DirectoryEntry.inodeOf(entries));
                }
            }
        }
    }

    private void add(InodePair pair) {
        Inode before = pair.before();
        Inode after = pair.after();
        NameChange change = changeOf(pair);
        if (change != null) {
            changes.add(change);
            affect(change.lost());
            affect(change.gained());
        }
        if (after == null) {
            return;
        }
        if (before != null && before.isDirectory() && !pair.survives()) {
            replaced.add(pair.number());
        }
        if (!pair.survives() && !after.links().isEmpty()) {
            createdIn.add(after.links().getFirst().directory());
            affect(after.links());
            if (after.isDirectory()) {
                changes.add(new NameChange(pair.number(), true, List.of(), after.links()));
            }
        }
        if (after.isDirectory()) {
            directories.put(pair.number(), pair);
            if (before == null || !pair.survives() || AttributeCommands.differ(before, after)) {
                affected.add(pair.number());
            }
        }
    }

    private void affect(List<Link> links) {
        for (Link link : links) {
            if (link.directory() > 0) {
                affected.add(link.directory());
            }
        }
    }
}
