package io.jbtrfs.image.disk;

import java.io.IOException;

/** One state of all the trees: the last commit, or a transaction under way. */
public interface Forest {
    TreeBlock block(BlockPointer pointer) throws IOException;

    /** A new cursor over a tree that must exist. */
    TreeCursor cursor(long treeId) throws IOException;

    default TreeBlock child(TreeBlock parent, int slot) throws IOException {
        TreeBlock child = block(parent.child(slot));
        child.requireFits(parent, slot);
        return child;
    }
}
