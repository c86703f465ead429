package io.jbtrfs.model;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns the numbers of subvolumes and inodes into paths, by following the references in a filesystem's trees. */
public abstract class InodePaths {
    /** A cursor that this may move until it asks for the next one. */
    protected abstract ItemCursor tree(long id) throws IOException;

    /** The failure for a path that is a loop, or has more than {@link BytePath#MAX_LENGTH} bytes. */
    protected abstract IOException loopOrTooLong();

    /** Looks up an inode on the way. Where it is missing, there is no path. */
    protected Optional<Inode> inode(ItemCursor tree, long number) throws IOException {
        return Inode.find(tree, number);
    }

    /** One of an inode's paths from the filesystem's top level. Empty if it, or something above it, has no name. */
    public final Optional<BytePath> fromTopLevel(long subvolume, long inode) throws IOException {
        BytePath path = fromSubvolume(subvolume, inode);
        for (long at = subvolume; path != null && at != ObjectId.TOP_LEVEL_SUBVOLUME; ) {
            RootLink link = RootLink.find(tree(ObjectId.ROOT_TREE), at).orElse(null);
            if (link == null) {
                return Optional.empty();
            }
            at = link.parent();
            BytePath above = fromSubvolume(at, link.directory());
            path = above == null ? null : above.resolve(link.name()).resolve(path);
            if (path != null && path.bytes().length() > BytePath.MAX_LENGTH) {
                throw loopOrTooLong();
            }
        }
        return Optional.ofNullable(path);
    }

    /** One of an inode's paths from the top of its subvolume. Null if it, or a directory above it, has no name. */
    protected @Nullable BytePath fromSubvolume(long subvolume, long inode) throws IOException {
        return new DirectoryPaths() {
            @Override
            protected @Nullable Link linkOf(long number) throws IOException {
                Inode found = inode(tree(subvolume), number).orElse(null);
                return found == null ? null : found.links().getFirst();
            }

            @Override
            protected IOException tooDeep(long directory) {
                return loopOrTooLong();
            }

            @Override
            protected IOException tooLong(BytePath path) {
                return loopOrTooLong();
            }
        }.find(inode);
    }
}
