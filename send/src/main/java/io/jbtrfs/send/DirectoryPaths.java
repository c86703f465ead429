package io.jbtrfs.send;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns directory numbers into paths, given each directory's place. */
final class DirectoryPaths {
    private static final int MOST_CACHED_BYTES = 8 << 20;
    private static final int ENTRY_OVERHEAD = 128;

    interface Links {
        Link of(long directory) throws IOException;
    }

    private final Links links;
    private Map<Long, BytePath> cache = new HashMap<>();
    private int cachedBytes;

    DirectoryPaths(Links links) {
        this.links = links;
    }

    BytePath of(Link link) throws IOException {
        return checked(ofDirectory(link.directory()).resolve(link.name()));
    }

    BytePath ofDirectory(long directory) throws IOException {
        BytePath path = known(directory);
        if (path != null) {
            return path;
        }
        Deque<Link> descent = new ArrayDeque<>();
        for (long at = directory;
                (path = known(at)) == null;
                at = descent.getFirst().directory()) {
            descent.push(links.of(at));
            if (descent.size() > BytePath.MAX_LENGTH / 2 + 1) {
                throw new DamagedException(
                        "directory " + directory + " lies inside itself, or deeper than a stream can say");
            }
        }
        while (!descent.isEmpty()) {
            path = checked(path.resolve(descent.pop().name()));
            remember(descent.isEmpty() ? directory : descent.getFirst().directory(), path);
        }
        return path;
    }

    private @Nullable BytePath known(long directory) {
        return directory == ObjectId.TOP_DIRECTORY ? BytePath.TOP : cache.get(directory);
    }

    private void remember(long directory, BytePath path) {
        if (cachedBytes > MOST_CACHED_BYTES) {
            forgetAll();
        }
        cachedBytes += path.bytes().length() + ENTRY_OVERHEAD;
        cache.put(directory, path);
    }

    /** Call it when a directory has moved. */
    void forgetAll() {
        cache = new HashMap<>();
        cachedBytes = 0;
    }

    private static BytePath checked(BytePath path) throws IOException {
        if (path.bytes().length() > BytePath.MAX_LENGTH) {
            throw new IOException("the path '" + path.bytes().slice(0, 100) + "...' is longer than the "
                    + BytePath.MAX_LENGTH + " bytes that a stream can hold; shorten it and take a new snapshot");
        }
        return path;
    }
}
