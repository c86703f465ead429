package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a stream from one snapshot to another would change, by path. It reads no file data. */
public final class SnapshotDiff {
    private final SnapshotPair comparison;
    private final InodeWalk walk;
    private final SnapshotPaths oldPaths;
    private final SnapshotPaths newPaths;
    private final List<PathChange> changes = new ArrayList<>();
    private long changedBytes;

    private SnapshotDiff(Snapshot older, Snapshot newer) throws IOException {
        comparison = SnapshotPair.of(older, newer);
        walk = new InodeWalk(comparison);
        oldPaths = new SnapshotPaths(older);
        newPaths = new SnapshotPaths(newer);
    }

    /** Sorted by path. What a renamed directory holds is not listed, nor a directory whose times alone differ. */
    public static List<PathChange> between(Snapshot older, Snapshot newer) throws IOException {
        SnapshotPair.requireSameFilesystem(older, newer);
        SnapshotDiff diff = new SnapshotDiff(older, newer);
        NameScan scan = NameScan.of(diff.comparison);
        for (long number = diff.walk.numberFrom(0);
                number != InodeRanges.NONE;
                number = diff.walk.numberFrom(number + 1)) {
            InodePair pair = diff.walk.current(number);
            diff.addNames(pair, scan.changeOf(pair));
            diff.addContents(pair);
        }
        older.requireUnchanged();
        newer.requireUnchanged();
        diff.changes.sort(Comparator.comparing(PathChange::path).thenComparing(PathChange::kind));
        return diff.changes;
    }

    private void addNames(InodePair pair, @Nullable NameChange change) throws IOException {
        Inode before = pair.before();
        if (change == null || before == null) {
            return;
        }
        FileType type = before.item().type();
        List<Link> lost = change.lost();
        List<Link> gained = change.gained();
        for (int i = 0; i < Math.max(lost.size(), gained.size()); i++) {
            BytePath from = i < lost.size()
                    ? oldPaths.of(new Link(
                            Math.abs(lost.get(i).directory()), lost.get(i).name()))
                    : null;
            BytePath to = i < gained.size() ? newPaths.of(gained.get(i)) : null;
            if (to != null && !to.equals(from)) {
                changes.add(new PathChange(
                        from == null ? PathChange.Kind.ADDED : PathChange.Kind.RENAMED, type, to, from, 0));
            } else if (to == null && from != null) {
                long bytes = i == 0 && type == FileType.REGULAR && !pair.survives()
                        ? before.item().size()
                        : 0;
                changes.add(new PathChange(PathChange.Kind.REMOVED, type, from, null, bytes));
            }
        }
    }

    private void addContents(InodePair pair) throws IOException {
        Inode before = pair.predecessor();
        Inode after = pair.after();
        if (after == null) {
            return;
        }
        FileType type = after.item().type();
        changedBytes = 0;
        if (type == FileType.REGULAR) {
            FileDelta.walk(
                    before,
                    after,
                    walk,
                    comparison.after().sectorSize(),
                    piece -> changedBytes += piece instanceof Piece.Kept ? 0 : piece.end() - piece.start());
        }
        if (before == null || changedBytes > 0 || differs(before, after)) {
            PathChange.Kind kind = before == null ? PathChange.Kind.ADDED : PathChange.Kind.CHANGED;
            changes.add(new PathChange(kind, type, newPaths.of(after), null, changedBytes));
            for (int i = 1; i < after.links().size(); i++) {
                changes.add(new PathChange(kind, type, newPaths.of(after.links().get(i)), null, 0));
            }
        }
    }

    private static boolean differs(Inode before, Inode after) {
        return AttributeCommands.differBesideTimes(before, after)
                || (!after.isDirectory()
                        && (before.item().size() != after.item().size()
                                || !before.item().mtime().equals(after.item().mtime())));
    }
}
