package io.jbtrfs.image.disk;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.InodeRanges;
import java.io.IOException;
import java.util.Arrays;

/** Finds the inodes whose items differ between two trees, without reading the subtrees that they share. */
public final class TreeDifference {
    private TreeDifference() {}

    public static InodeRanges between(Forest forest, BlockPointer leftRoot, BlockPointer rightRoot) throws IOException {
        Walk left = new Walk(forest, forest.block(leftRoot));
        Walk right = new Walk(forest, forest.block(rightRoot));
        InodeRanges.Builder inodes = new InodeRanges.Builder();
        while (!left.done || !right.done) {
            int order =
                    left.done ? 1 : right.done ? -1 : left.block().compare(left.slot(), right.block(), right.slot());
            if (order != 0) {
                // The other side has no key this low, so nothing below here can be shared from its start.
                Walk behind = order < 0 ? left : right;
                if (behind.level == 0) {
                    inodes.add(behind.objectId(), behind.objectId());
                    behind.skip();
                } else {
                    behind.descend();
                }
            } else if (left.level != right.level) {
                (left.level > right.level ? left : right).descend();
            } else if (left.isSameAs(right) || left.level == 0) {
                if (!left.isSameAs(right)) {
                    inodes.add(left.objectId(), left.objectId());
                }
                left.skip();
                right.skip();
            } else {
                left.descend();
                right.descend();
            }
        }
        return inodes.build();
    }

    /** A position on an item or on a pointer. */
    private static final class Walk {
        private final Forest forest;
        private final TreeBlock[] path;
        private final int[] slots;
        private int level;
        private boolean done;

        Walk(Forest forest, TreeBlock root) {
            this.forest = forest;
            level = root.level();
            path = new TreeBlock[level + 1];
            slots = new int[level + 1];
            Arrays.fill(path, root);
            done = root.count() == 0;
        }

        TreeBlock block() {
            return path[level];
        }

        int slot() {
            return slots[level];
        }

        long objectId() {
            return block().objectId(slot());
        }

        boolean isSameAs(Walk other) {
            TreeBlock mine = block();
            TreeBlock theirs = other.block();
            if (level > 0) {
                return mine.childAddress(slot()) == theirs.childAddress(other.slot())
                        && mine.childGeneration(slot()) == theirs.childGeneration(other.slot());
            }
            int at = mine.bodyAt(slot());
            int theirAt = theirs.bodyAt(other.slot());
            return Arrays.equals(
                    mine.bytes(),
                    at,
                    at + mine.bodySize(slot()),
                    theirs.bytes(),
                    theirAt,
                    theirAt + theirs.bodySize(other.slot()));
        }

        void descend() throws IOException {
            path[level - 1] = forest.child(block(), slot());
            slots[--level] = 0;
        }

        void skip() throws DamagedException {
            TreeBlock previous = block();
            int previousSlot = slot();
            while (!done && ++slots[level] == block().count()) {
                done = ++level == path.length;
            }
            if (!done && previous.compare(previousSlot, block(), slot()) >= 0) {
                throw new DamagedException("tree block " + previous.address() + " overlaps the next");
            }
        }
    }
}
