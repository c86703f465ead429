package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All that a stream does before and after the files: the steps that put the names right, and the directories whose
 * attributes are set once nothing more happens in them.
 *
 * @param directories each before the one that holds it
 * @param paths of the snapshot being sent
 */
record NamePlan(List<Command> steps, List<ChangedDirectory> directories, SnapshotPaths paths) {
    /** A directory, with its state on the replica when its turn comes. */
    record ChangedDirectory(BytePath path, @Nullable Inode before, Inode after) {}

    static NamePlan of(SnapshotPair comparison) throws IOException {
        NameScan scan = NameScan.of(comparison);
        SnapshotPaths paths = new SnapshotPaths(comparison.after());
        for (InodePair pair : scan.directories.values()) {
            paths.note(Objects.requireNonNull(pair.after()));
        }
        Snapshot parent = comparison.before();
        SnapshotPaths parentPaths = parent == null ? paths : new SnapshotPaths(parent);
        InodeWalk lookup = new InodeWalk(comparison);
        List<Command> steps = new ArrayList<>();
        List<ChangedDirectory> directories = new ArrayList<>();
        for (long number : scan.affected) {
            InodePair seen = scan.directories.get(number);
            InodePair pair = seen != null ? seen : lookup.load(number);
            Inode before = pair.predecessor();
            Inode after = pair.after();
            if (after != null && after.isDirectory()) {
                boolean inherits = before != null && scan.createdIn.contains(number);
                directories.add(new ChangedDirectory(
                        paths.of(after),
                        before != null && inherits ? lift(before, parentPaths, steps) : before,
                        after));
            } else if (number == ObjectId.TOP_DIRECTORY) {
                throw new DamagedException("'" + comparison.after().subvolume().location() + "' has no top directory");
            }
        }
        directories.sort(Comparator.comparing(ChangedDirectory::path).reversed());
        // Nothing inside a snapshot can be named after the UUID that it got when it was taken.
        String asidePrefix =
                Name.reserved(comparison.after().subvolume().uuid() + "-").toString();
        steps.addAll(NamePlanner.plan(scan.changes, paths::placeOf, asidePrefix));
        return new NamePlan(steps, directories, paths);
    }

    /** Stock receive lets new inodes inherit, so what a directory passes on is taken off it until the end. */
    private static Inode lift(Inode directory, SnapshotPaths parentPaths, List<Command> steps) throws IOException {
        SortedMap<Bytes, Bytes> remaining = new TreeMap<>(directory.xattrs());
        for (Bytes name : Xattrs.INHERITED) {
            if (remaining.remove(name) != null) {
                steps.add(new Command.RemoveXattr(parentPaths.of(directory).bytes(), name));
            }
        }
        return new Inode(directory.number(), directory.item(), directory.links(), remaining);
    }
}
