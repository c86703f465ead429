package io.jbtrfs.model;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns the directory numbers of one subvolume into paths, by following each directory's link to its parent. */
public abstract class DirectoryPaths {
    private static final int MOST_CACHED_BYTES = 8 << 20;
    private static final int ENTRY_OVERHEAD = 128;

    private Map<Long, BytePath> cache = new HashMap<>();
    private int cachedBytes;

    /** Null if it has no name. */
    protected abstract @Nullable Link linkOf(long directory) throws IOException;

    /** The failure for a directory with more ancestors than any path can name, as in a loop. */
    protected abstract IOException tooDeep(long directory);

    /** The failure for a path of more than {@link BytePath#MAX_LENGTH} bytes. */
    protected abstract IOException tooLong(BytePath path);

    /** Null if it, or a directory above it, has no name. */
    public final @Nullable BytePath find(long directory) throws IOException {
        BytePath path = known(directory);
        if (path != null) {
            return path;
        }
        Deque<Link> descent = new ArrayDeque<>();
        for (long at = directory;
                (path = known(at)) == null;
                at = descent.getFirst().directory()) {
            Link link = linkOf(at);
            if (link == null) {
                return null;
            }
            descent.push(link);
            if (descent.size() > BytePath.MAX_LENGTH / 2 + 1) {
                throw tooDeep(directory);
            }
        }
        while (!descent.isEmpty()) {
            path = resolve(path, descent.pop().name());
            remember(descent.isEmpty() ? directory : descent.getFirst().directory(), path);
        }
        return path;
    }

    /** Call it when a directory has moved. */
    public final void forgetAll() {
        cache = new HashMap<>();
        cachedBytes = 0;
    }

    protected final BytePath resolve(BytePath directory, Name name) throws IOException {
        BytePath path = directory.resolve(name);
        if (path.bytes().length() > BytePath.MAX_LENGTH) {
            throw tooLong(path);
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
}
