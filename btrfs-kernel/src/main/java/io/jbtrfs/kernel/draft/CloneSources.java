package io.jbtrfs.kernel.draft;

import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Entry;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Opens the files that a draft clones from in other snapshots, and keeps the last few snapshots open. */
final class CloneSources implements Closeable {
    private final DraftKind kind;
    private final Workspace workspace;
    private final OpenCache<ConfinedTree> trees = new OpenCache<>(8);
    private @Nullable Subvolume lastSource;
    private BytePath lastKey = BytePath.TOP;

    CloneSources(DraftKind kind, Workspace workspace) {
        this.kind = kind;
        this.workspace = workspace;
    }

    Fd file(Subvolume source, BytePath path) throws IOException {
        if (lastSource == null || !lastSource.uuid().equals(source.uuid())) {
            lastSource = source;
            lastKey = BytePath.of(Name.of("source-" + source.uuid()));
        }
        ConfinedTree tree = trees.get(lastKey);
        try {
            return (tree != null ? tree : trees.put(lastKey, new ConfinedTree(kind.openSource(source)))).file(path);
        } catch (ErrnoException e) {
            if (!e.is(Errno.EROFS) || !kind.isSubvolume()) {
                throw e;
            }
        }
        // Without root, a mode can bar us from our own file, and in a read-only snapshot it cannot be lifted.
        Entry copy = workspace.entry(lastKey.toString());
        if (copy.statIfExists().isEmpty()) {
            try (Fd top = kind.openSource(source)) {
                Subvolumes.snapshot(top, copy, false);
            }
        }
        trees.forget(lastKey);
        return trees.put(lastKey, new ConfinedTree(copy.openDirectory())).file(path);
    }

    @Override
    public void close() throws IOException {
        trees.close();
    }
}
