package io.jbtrfs.transport;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Objects;

/** The paths of a snapshot's directories, with the recently used ones remembered. */
final class DirectoryPaths {
    private static final long MOST_BYTES = 8 << 20;
    private static final int ENTRY_OVERHEAD = 128;

    private final ItemCursor cursor;
    private final LinkedHashMap<Long, BytePath> recent = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    DirectoryPaths(ItemCursor cursor) {
        this.cursor = cursor;
    }

    BytePath of(Link name) throws IOException {
        return directory(name.directory()).resolve(name.name());
    }

    void remember(long directory, BytePath path) {
        if (recent.put(directory, path) == null) {
            bytes += ENTRY_OVERHEAD + path.bytes().length();
        }
        while (bytes > MOST_BYTES) {
            bytes -= ENTRY_OVERHEAD
                    + Objects.requireNonNull(recent.pollFirstEntry())
                            .getValue()
                            .bytes()
                            .length();
        }
    }

    private BytePath directory(long number) throws IOException {
        Deque<Inode> unknown = new ArrayDeque<>();
        BytePath path;
        for (long at = number; (path = at == ObjectId.TOP_DIRECTORY ? BytePath.TOP : recent.get(at)) == null; ) {
            Inode inode = Inode.require(cursor, at);
            if (!inode.isDirectory() || unknown.size() > BytePath.MAX_LENGTH) {
                throw new DamagedException("directory inode " + number + " does not lead up to the top directory");
            }
            unknown.push(inode);
            at = inode.links().getFirst().directory();
        }
        for (Inode inode : unknown) {
            path = path.resolve(inode.links().getFirst().name());
            remember(inode.number(), path);
        }
        return path;
    }
}
