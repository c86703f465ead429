package io.jbtrfs.kernel.draft;

import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.linux.User;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.TreeMismatchException;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/**
 * Resolves paths below a top directory, one name at a time, and never through a symlink or into another subvolume or
 * mount. An entry that it gives holds for at least the next few calls.
 */
public final class ConfinedTree implements Closeable {
    private final Fd top;
    private final DeviceNumber filesystem;
    private final OpenCache<Fd> directories = new OpenCache<>(64);
    private final OpenCache<Fd> files = new OpenCache<>(16);

    /** Takes over the descriptor. */
    public ConfinedTree(Fd top) throws IOException {
        this.top = top;
        this.filesystem = top.stat().filesystem();
    }

    Fd top() {
        return top;
    }

    public Entry entry(BytePath path) throws IOException {
        if (path.isTop()) {
            throw new TreeMismatchException("the top directory cannot be created, moved, linked or removed");
        }
        return directory(path.parent()).entry(path.name());
    }

    public Fd directory(BytePath path) throws IOException {
        Fd directory = path.isTop() ? top : directories.get(path);
        if (directory != null) {
            return directory;
        }
        Fd parent = directories.get(path.parent());
        Fd start = parent == null ? top : parent;
        directory = start;
        for (Name name : parent == null ? path.names() : List.of(path.name())) {
            try (Fd _ = directory.number() == start.number() ? null : directory) {
                directory = open(directory.entry(name), FileType.DIRECTORY, Open.READ);
            }
        }
        return directories.put(path, directory);
    }

    /** A regular file, open for reading. It stays the tree's. */
    public Fd file(BytePath path) throws IOException {
        Fd file = files.get(path);
        return file != null ? file : files.put(path, open(entry(path), FileType.REGULAR, Open.READ));
    }

    /** Looks before it opens, because opening a device node or FIFO has effects of its own. */
    Fd open(Entry entry, FileType type, int access) throws IOException {
        return Unlocking.call(
                () -> {
                    Stat stat = entry.stat();
                    if (stat.type() != type) {
                        throw new TreeMismatchException(
                                "'" + entry.name() + "' is a " + stat.type().label() + ", not a " + type.label());
                    }
                    if (!stat.filesystem().equals(filesystem) || stat.isMountRoot()) {
                        throw new TreeMismatchException("'" + entry.name() + "' is another subvolume or mount");
                    }
                    int flags = access | Open.NONBLOCK | (type == FileType.DIRECTORY ? Open.DIRECTORY : 0);
                    return entry.open(mayHideAccess(stat) ? flags | Open.NOATIME : flags);
                },
                entry);
    }

    private static boolean mayHideAccess(Stat stat) throws IOException {
        User user = User.current();
        return user.isRoot() || stat.uid() == user.uid();
    }

    Stat stat(BytePath path) throws IOException {
        if (path.isTop()) {
            return top.stat();
        }
        Entry entry = entry(path);
        return Unlocking.call(entry::stat, entry);
    }

    /** Call it when what a path names has been moved, replaced or removed. */
    void forget(BytePath path) throws IOException {
        directories.forget(path);
        files.forget(path);
    }

    public interface Visitor {
        /** Called for everything, the top too, in order of name, and for a directory before what is in it. */
        void enter(BytePath path, Stat stat) throws IOException;

        /** Called for a directory after all that is in it. */
        default void leave(BytePath directory, Stat stat) throws IOException {}
    }

    private record Level(BytePath path, Stat stat, Iterator<Name> names) {}

    /** Needs neither stack nor descriptors in proportion to the depth. */
    public void walk(Visitor visitor) throws IOException {
        Deque<Level> levels = new ArrayDeque<>();
        visit(BytePath.TOP, visitor, levels);
        while (!levels.isEmpty()) {
            Level level = levels.getFirst();
            if (level.names().hasNext()) {
                visit(level.path().resolve(level.names().next()), visitor, levels);
            } else {
                levels.pop();
                visitor.leave(level.path(), level.stat());
            }
        }
    }

    private void visit(BytePath path, Visitor visitor, Deque<Level> levels) throws IOException {
        Stat stat = stat(path);
        visitor.enter(path, stat);
        if (stat.type() == FileType.DIRECTORY) {
            levels.push(new Level(
                    path,
                    stat,
                    stat.filesystem().equals(filesystem)
                            ? directory(path).list().iterator()
                            : Collections.emptyIterator()));
        }
    }

    @Override
    public void close() throws IOException {
        try (top;
                directories) {
            files.close();
        }
    }
}
