package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.util.Set;
import java.util.function.LongPredicate;

/** Walks the leaves of a tree in key order, and goes round the blocks that cannot be read. */
final class BlockWalk {
    /** The object ids that a block would hold, both ends included and unsigned. */
    record Span(long first, long last) {
        boolean holds(long id) {
            return Long.compareUnsigned(id, first) >= 0 && Long.compareUnsigned(id, last) <= 0;
        }
    }

    interface Gap {
        void found(BlockPointer block, Span span) throws IOException;
    }

    interface Leaves {
        void visit(TreeBlock leaf) throws IOException;
    }

    private final Filesystem filesystem;
    private final Gap gap;

    BlockWalk(Filesystem filesystem, Gap gap) {
        this.filesystem = filesystem;
        this.gap = gap;
    }

    void leaves(BlockPointer root, Leaves visitor) throws IOException {
        walk(root, new Span(0, -1), _ -> true, visitor);
    }

    /** Finds the gaps among some suspects, and reads no other leaf. */
    void findGaps(BlockPointer root, Set<Long> suspects) throws IOException {
        walk(root, new Span(0, -1), suspects::contains, _ -> {});
    }

    private void walk(BlockPointer pointer, Span span, LongPredicate wantsLeaf, Leaves visitor) throws IOException {
        if (pointer.level() == 0 && !wantsLeaf.test(pointer.address())) {
            return;
        }
        TreeBlock block;
        try {
            block = filesystem.block(pointer);
        } catch (DamagedException _) {
            gap.found(pointer, span);
            return;
        }
        if (block.level() == 0) {
            visitor.visit(block);
            return;
        }
        for (int slot = 0; slot < block.count(); slot++) {
            int next = slot + 1;
            long last = next == block.count()
                    ? span.last
                    : block.objectId(next) - (block.type(next) == ItemType.INODE_ITEM ? 1 : 0);
            // Children that overlap could make the walk endless.
            if (!span.holds(block.objectId(slot))) {
                throw filesystem.damaged("the keys of tree block " + block.address() + " do not fit its parent");
            }
            walk(block.child(slot), new Span(block.objectId(slot), last), wantsLeaf, visitor);
        }
    }
}
