package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.List;

/**
 * Frees subvolume trees that have no name, and punches their space out of the file.
 *
 * <p>It takes a tree apart from its last key backwards, and what is left is always a valid tree. So it can commit at any
 * step, needs little room in a full image or on a full host, and after a crash either we or the kernel can carry on.
 */
public final class DeletedTreeCleaner {
    private final Transaction transaction;
    private final References references;
    private final Tree tree;
    private final HostSpace host;
    private long epoch;
    private long bytesPerCommit;

    /** The shared block that {@link #disown} last finished. */
    private long disowned = -1;

    private DeletedTreeCleaner(Transaction transaction, Tree tree, HostSpace host) throws IOException {
        this.transaction = transaction;
        this.references = transaction.references();
        this.tree = tree;
        this.host = host;
        this.bytesPerCommit = host.bytesPerCommit();
    }

    /** Commits all that has been done before, too. */
    public static void freeAndCommit(Transaction transaction, List<Long> ids, HostSpace host) throws IOException {
        transaction.setFreeing(host);
        for (long id : ids) {
            new DeletedTreeCleaner(transaction, transaction.tree(id), host).free();
        }
        transaction.commit();
        boolean removed = transaction.space().removeEmptyGroups();
        if (transaction.leaveRoomForMounts() || removed) {
            transaction.commit();
        }
        transaction.setFreeing(null);
    }

    private void free() throws IOException {
        if (tree.item().isHalfDropped()) {
            forgetDropped();
        }
        do {
            epoch = transaction.epoch();
        } while (!freeRoot());
        transaction.forget(tree);
        Tree roots = transaction.tree(TreeId.ROOT);
        roots.remove(tree.id(), ItemType.ROOT_ITEM, tree.item().keyOffset());
        roots.remove(TreeId.ORPHAN_ITEMS, DiskType.ORPHAN_ITEM, tree.id());
    }

    /**
     * Makes a valid tree of one that the kernel has begun to free. The kernel works from the first key and changes no
     * node, so those on the way to where it stopped still point at what it has released.
     */
    private void forgetDropped() throws IOException {
        forgetDroppedIn(tree.rootBlock());
        forgetDroppedBelow(tree.ownRoot());
        tree.item().clearDropProgress();
    }

    private void forgetDroppedBelow(EditableBlock node) throws IOException {
        if (node.level() > tree.item().dropLevel()) {
            EditableBlock child = transaction.editableChild(node, 0);
            forgetDroppedIn(child);
            node.setKey(0, child);
            EditableBlock copy = tree.ownChild(node, 0);
            forgetDroppedBelow(copy);
            node.setKey(0, copy);
        }
    }

    /** Changes a committed node in memory only, so that copying it moves just the references that it still holds. */
    private void forgetDroppedIn(EditableBlock node) throws IOException {
        Key next = tree.item().dropProgress();
        int level = tree.item().dropLevel();
        if (level == 0
                || node.level() < level
                || (node.level() == level && node.search(next.objectId(), next.type(), next.offset()) < 0)
                || references.require(node.address()).references() != 1) {
            throw transaction
                    .filesystem()
                    .damaged("the deleted subvolume " + tree.id() + " does not have the place where freeing it"
                            + " stopped; mount the image until 'btrfs subvolume sync' returns");
        }
        for (int dropped = node.slotToward(next.objectId(), next.type(), next.offset()); dropped > 0; dropped--) {
            node.remove(0);
        }
    }

    /** Like the methods below, it gives false if the blocks in hand went stale, and it has to be called again. */
    private boolean freeRoot() throws IOException {
        EditableBlock root = tree.ownRoot();
        if (root.level() > 0) {
            return freeNode(root);
        }
        freeLeaf(root);
        return true;
    }

    private boolean freeNode(EditableBlock node) throws IOException {
        while (node.count() > 0) {
            if (!releaseChild(node, node.count() - 1)) {
                return false;
            }
            node.remove(node.count() - 1);
            if (node.count() > 0 && !pause()) {
                return false;
            }
        }
        tree.free(node);
        return true;
    }

    private boolean releaseChild(EditableBlock node, int slot) throws IOException {
        BlockPointer child = node.child(slot);
        if (child.generation() != transaction.generation()
                && references.require(child.address()).references() > 1) {
            if (disowned != child.address()) {
                disown(child);
                disowned = child.address();
            }
            if (epoch != transaction.epoch()) {
                return false;
            }
            references.change(child.address(), BackRef.blockOf(tree.id()), -1);
        } else if (child.level() == 0) {
            freeLeaf(transaction.editableChild(node, slot));
        } else {
            return freeNode(tree.ownChild(node, slot));
        }
        return true;
    }

    private void freeLeaf(EditableBlock leaf) throws IOException {
        if (leaf.generation() != transaction.generation()
                && references.require(leaf.address()).refersByAddress()) {
            references.changeAllByAddress(leaf, -1);
        } else {
            references.changeAllOf(leaf, leaf.owner(), -1);
        }
        tree.free(leaf);
    }

    /** Others go on using this subtree, so no reference in it may stay in the name of our tree. */
    private void disown(BlockPointer pointer) throws IOException {
        if (pointer.generation() <= tree.item().keyOffset()) {
            return;
        }
        boolean converted = references.require(pointer.address()).refersByAddress();
        if (converted && pointer.level() == 0) {
            return;
        }
        // A shared block is committed and stays, and this copy of it outlives any pause.
        TreeBlock block = transaction.filesystem().block(pointer);
        if (block.owner() != tree.id()) {
            return;
        }
        if (!converted) {
            references.referByAddress(block);
            references.changeAllOf(block, tree.id(), -1);
            pause();
        }
        for (int slot = 0; block.level() > 0 && slot < block.count(); slot++) {
            disown(block.child(slot));
        }
    }

    /** Bounds memory and the room that is used. False if that made the blocks in hand stale. */
    private boolean pause() throws IOException {
        transaction.relieve();
        if (transaction.isCommitDue() || transaction.newMetadata() > bytesPerCommit) {
            transaction.commit();
            bytesPerCommit = host.bytesPerCommit();
        }
        return epoch == transaction.epoch();
    }
}
