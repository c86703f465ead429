package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.Snapshot;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** The paths of one snapshot's inodes. A file with several names goes by the first. */
public final class SnapshotPaths {
    private static final int MOST_CACHED_FILES = 4096;

    private final ItemCursor items;
    private final Map<Long, Link> places = new HashMap<>();
    private final StreamPaths directories = new StreamPaths(this::placeOf);
    private final Map<Long, BytePath> files = new HashMap<>();

    public SnapshotPaths(Snapshot snapshot) throws IOException {
        items = snapshot.items();
    }

    /** Saves a lookup. */
    public void note(Inode directory) {
        if (!directory.links().isEmpty()) {
            places.put(directory.number(), directory.links().getFirst());
        }
    }

    Link placeOf(long directory) throws IOException {
        Link place = places.get(directory);
        if (place == null) {
            Inode inode = Inode.require(items, directory);
            if (!inode.isDirectory()) {
                throw new DamagedException("inode " + directory + " has entries, but is no directory");
            }
            note(inode);
            place = inode.links().getFirst();
        }
        return place;
    }

    public BytePath of(Link link) throws IOException {
        return directories.of(link);
    }

    BytePath of(Inode inode) throws IOException {
        return inode.links().isEmpty() ? BytePath.TOP : of(inode.links().getFirst());
    }

    BytePath ofFile(long inode) throws IOException {
        BytePath path = files.get(inode);
        if (path == null) {
            if (files.size() == MOST_CACHED_FILES) {
                files.clear();
            }
            path = of(Inode.require(items, inode));
            files.put(inode, path);
        }
        return path;
    }
}
