package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.BackRef;
import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.DataPointer;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Keeps the extent tree: who refers to each block and data extent.
 *
 * <p>A block that no snapshot could share is entered and removed later, because the extent tree itself may be in
 * mid-change. Its count is always one, so nobody needs to look it up.
 */
public final class References {
    private record Postponed(BlockPointer block, long tree, boolean isNew) {}

    private final Transaction transaction;
    private final BlockCache cache;
    private final Space space;
    private final Checksums checksums;
    private final Deque<Postponed> postponed = new ArrayDeque<>();

    References(Transaction transaction, BlockCache cache, Space space, Checksums checksums) {
        this.transaction = transaction;
        this.cache = cache;
        this.space = space;
        this.checksums = checksums;
    }

    /** Enters data that has just been written, with its first reference. */
    public void addDataExtent(AddressRange extent, BackRef first) throws IOException {
        insert(ExtentItem.ofData(extent.address(), extent.length(), transaction.generation(), first));
    }

    /** Counts a reference once more or once less. An extent that has none left is freed. */
    public void change(long address, BackRef reference, int delta) throws IOException {
        ExtentItem item = require(address);
        long inline = item.inlineCount(reference);
        int largestInlineItem = (transaction.filesystem().nodeSize() - TreeBlock.HEADER) / 16 - TreeBlock.ITEM_SIZE;
        if (inline > 0 || (delta > 0 && item.sizeWith(reference) < largestInlineItem && !item.hasOverflowed())) {
            item.setInline(reference, inline + delta);
        } else if (delta > 0) {
            addSeparate(address, reference);
        } else {
            removeSeparate(address, reference);
        }
        item.setReferences(item.references() + delta);
        Key key = item.key();
        if (item.references() > 0) {
            extents().put(address, key.type(), key.offset(), item.bytes());
            return;
        }
        extents().remove(address, key.type(), key.offset());
        if (item.isData()) {
            checksums.remove(address, address + key.offset());
        } else {
            cache.forget(address);
        }
        long size = item.isData() ? key.offset() : transaction.filesystem().nodeSize();
        space.release(address, size, item.generation() == transaction.generation());
    }

    private void addSeparate(long address, BackRef reference) throws IOException {
        for (long offset = reference.keyOffset(); ; offset++) {
            if (extents().putIfAbsent(address, reference.type(), offset, reference.body(1))) {
                return;
            }
            TreeCursor item = extents().cursor();
            if (item.find(address, reference.type(), offset)
                    && BackRef.read(item).matches(reference)) {
                extents().put(address, reference.type(), offset, reference.body(BackRef.countIn(item) + 1));
                return;
            }
        }
    }

    /** One whose hash was taken lies further on, even when the other has gone. */
    private void removeSeparate(long address, BackRef reference) throws IOException {
        TreeCursor item = extents().cursor();
        boolean more =
                item.seek(address, reference.type(), reference.keyOffset()) && item.isAt(address, reference.type());
        while (more && !BackRef.read(item).matches(reference)) {
            more = item.nextOfKind();
        }
        if (!more) {
            throw transaction.filesystem().damaged("the extent at " + address + " lacks its " + reference);
        }
        long count = BackRef.countIn(item);
        if (count > 1) {
            extents().put(address, reference.type(), item.offset(), reference.body(count - 1));
        } else {
            extents().remove(address, reference.type(), item.offset());
        }
    }

    /** A tree has put a copy in the place of a committed block, so the copy now refers to all that the block does. */
    void replaceByCopy(EditableBlock block, long tree) throws IOException {
        if (!TreeId.isSubvolume(tree)) {
            freeLater(block, tree);
            return;
        }
        ExtentItem item = require(block.address());
        boolean ownsReferences = !item.refersByAddress() && block.owner() == tree;
        if (!block.hasCurrentBackrefs() || (item.references() == 1 && !item.refersByAddress() && !ownsReferences)) {
            throw transaction.filesystem().damaged("tree block " + block.address() + " has stale back references");
        }
        if (!ownsReferences) {
            changeAllOf(block, tree, 1);
            if (item.references() == 1) {
                changeAllByAddress(block, -1);
            }
        } else if (item.references() > 1) {
            // The references in the tree's name pass to the copy.
            referByAddress(block);
        }
        change(block.address(), BackRef.blockOf(tree), -1);
    }

    /** Adds references that name a block by its address, so that it can outlive the tree that owns it. */
    void referByAddress(TreeBlock block) throws IOException {
        changeAllByAddress(block, 1);
        ExtentItem item = require(block.address());
        item.markRefersByAddress();
        extents().put(block.address(), item.key().type(), item.key().offset(), item.bytes());
    }

    /** Changes a tree's references to everything that a block points at. */
    void changeAllOf(TreeBlock block, long tree, int delta) throws IOException {
        for (int slot = 0; slot < block.count(); slot++) {
            DataPointer data = DataPointer.in(block, slot);
            if (block.level() > 0) {
                change(block.childAddress(slot), BackRef.blockOf(tree), delta);
            } else if (data != null) {
                change(data.address(), BackRef.dataOf(tree, data.inode(), data.offset()), delta);
            }
        }
    }

    void changeAllByAddress(TreeBlock block, int delta) throws IOException {
        BackRef reference = BackRef.sharedBy(block);
        for (int slot = 0; slot < block.count(); slot++) {
            DataPointer data = DataPointer.in(block, slot);
            if (block.level() > 0) {
                change(block.childAddress(slot), reference, delta);
            } else if (data != null) {
                change(data.address(), reference, delta);
            }
        }
    }

    void enterLater(TreeBlock block, long tree) {
        postponed.add(new Postponed(block.pointer(), tree, true));
    }

    void freeLater(TreeBlock block, long tree) {
        cache.forget(block.address());
        postponed.add(new Postponed(block.pointer(), tree, false));
    }

    /** Does what was postponed, and what that leads to. False if there was nothing. */
    boolean catchUp() throws IOException {
        boolean any = !postponed.isEmpty();
        for (Postponed next = postponed.poll(); next != null; next = postponed.poll()) {
            if (next.isNew) {
                insert(ExtentItem.ofBlock(next.block, next.tree));
            } else {
                change(next.block.address(), BackRef.blockOf(next.tree), -1);
            }
        }
        return any;
    }

    ExtentItem require(long address) throws IOException {
        ExtentItem item = ExtentItem.find(extents().cursor(), address);
        if (item == null) {
            throw transaction.filesystem().damaged("the extent at " + address + " is in use, but has no item");
        }
        return item;
    }

    private void insert(ExtentItem item) throws IOException {
        extents().insert(item.key().objectId(), item.key().type(), item.key().offset(), item.bytes());
    }

    private Tree extents() throws IOException {
        return transaction.tree(TreeId.EXTENT);
    }
}
