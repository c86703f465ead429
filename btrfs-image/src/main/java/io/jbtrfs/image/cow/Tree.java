package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A B-tree that is being changed. Every change first copies its path from the root down, once per transaction. */
public final class Tree {
    public static final byte[] EMPTY = {};

    private final Transaction transaction;
    private final BlockCache cache;
    private final RootItem item;
    private final @Nullable EditableBlock[] path = new EditableBlock[TreeBlock.MAX_LEVELS];
    private final int[] slots = new int[TreeBlock.MAX_LEVELS];
    private BlockPointer root;
    private byte[] recordedItem;

    /** The transaction's epoch in which {@link #path} was last made fit for changing, or -1 once it is stale. */
    private long ownedPathEpoch = -1;

    Tree(Transaction transaction, BlockCache cache, RootItem item) {
        this.transaction = transaction;
        this.cache = cache;
        this.item = item;
        this.root = item.pointer();
        this.recordedItem = item.encode();
    }

    public long id() {
        return item.id();
    }

    /** Changes to it are committed with the tree. */
    public RootItem item() {
        return item;
    }

    /** It holds until the tree is changed or the transaction relieved. */
    public TreeCursor cursor() throws IOException {
        return new TreeCursor(transaction, rootBlock());
    }

    public byte @Nullable [] get(long objectId, int type, long offset) throws IOException {
        EditableBlock leaf = descend(objectId, type, offset, false);
        int slot = leaf.search(objectId, type, offset);
        return slot < 0 ? null : leaf.body(slot);
    }

    /** For a key that a sound filesystem does not have yet. */
    public void insert(long objectId, int type, long offset, byte[] body) throws IOException {
        if (!putIfAbsent(objectId, type, offset, body)) {
            throw transaction.filesystem().damaged("tree " + id() + " already has " + new Key(objectId, type, offset));
        }
    }

    /** Tells whether it was absent. */
    public boolean putIfAbsent(long objectId, int type, long offset, byte[] body) throws IOException {
        return !store(objectId, type, offset, body, false);
    }

    /** Adds or replaces an item, and tells whether there was one. */
    public boolean put(long objectId, int type, long offset, byte[] body) throws IOException {
        return store(objectId, type, offset, body, true);
    }

    private boolean store(long objectId, int type, long offset, byte[] body, boolean replace) throws IOException {
        if (body.length > transaction.largestItem()) {
            throw new IllegalArgumentException("an item of " + body.length + " bytes does not fit in a leaf");
        }
        boolean existed = false;
        while (true) {
            EditableBlock leaf = descend(objectId, type, offset, true);
            int slot = leaf.search(objectId, type, offset);
            if (slot >= 0 && !replace) {
                return true;
            }
            if (slot >= 0 && body.length - leaf.bodySize(slot) <= leaf.room()) {
                leaf.replaceBody(slot, body);
                return true;
            }
            if (slot >= 0) {
                existed = true;
                leaf.remove(slot);
                leaf.lastInsert = Integer.MIN_VALUE;
                fixKeys(0);
            } else if (insertOrSplit(leaf, -slot - 1, objectId, type, offset, body)) {
                return existed;
            }
        }
    }

    /** For a key that a sound filesystem has. */
    public void remove(long objectId, int type, long offset) throws IOException {
        EditableBlock leaf = descend(objectId, type, offset, true);
        int slot = leaf.search(objectId, type, offset);
        if (slot < 0) {
            throw transaction.filesystem().damaged("tree " + id() + " lacks " + new Key(objectId, type, offset));
        }
        removeSlot(0, slot);
        if (!leaf.retired && root.level() > 0 && leaf.room() > leaf.capacity() * 3 / 4) {
            mergeWithNeighbour(leaf);
        }
        while (root.level() > 0 && rootBlock().count() == 1) {
            EditableBlock old = ownRoot();
            setRoot(ownChild(old, 0));
            free(old);
        }
    }

    /** Removes every item whose object id is in a range. From the back, so that an inode's own item goes last. */
    public void removeObjects(long first, long last) throws IOException {
        while (true) {
            TreeCursor found = cursor();
            if (!found.seekFloor(last, 0xFF, -1) || Long.compareUnsigned(found.objectId(), first) < 0) {
                return;
            }
            remove(found.objectId(), found.type(), found.offset());
        }
    }

    /** False if the leaf was split instead, and the key has to be looked for again. */
    private boolean insertOrSplit(EditableBlock leaf, int slot, long objectId, int type, long offset, byte[] body)
            throws IOException {
        int needed = TreeBlock.ITEM_SIZE + body.length;
        if (needed <= leaf.room()) {
            leaf.insertItem(slot, objectId, type, offset, body);
            if (slot == 0) {
                fixKeys(0);
            }
            return true;
        }
        // Splitting where a run of ascending keys has got to leaves full leaves behind it.
        boolean atKey = slot == leaf.lastInsert + 1 || leaf.count() == 1;
        EditableBlock right = allocate(0);
        leaf.moveTail(atKey ? slot : leaf.middle(), right);
        EditableBlock empty = right.count() == 0 ? right : leaf.count() == 0 ? leaf : null;
        if (empty != null || !atKey) {
            leaf.lastInsert = Integer.MIN_VALUE;
        }
        if (empty != null) {
            empty.insertItem(0, objectId, type, offset, body);
            fixKeys(0);
        }
        insertSibling(0, right);
        return empty != null;
    }

    /** Puts a new block to the right of the path's block at a level. */
    private void insertSibling(int level, EditableBlock sibling) throws IOException {
        if (level == root.level()) {
            if (level + 1 == TreeBlock.MAX_LEVELS) {
                throw new IOException("tree " + id() + " would get more than " + TreeBlock.MAX_LEVELS + " levels");
            }
            EditableBlock top = allocate(level + 1);
            top.insertChild(0, pathAt(level));
            top.insertChild(1, sibling);
            setRoot(top);
            return;
        }
        EditableBlock parent = pathAt(level + 1);
        int slot = slots[level + 1] + 1;
        if (parent.room() >= TreeBlock.POINTER_SIZE) {
            parent.insertChild(slot, sibling);
            return;
        }
        int kept = slot == parent.count() ? parent.count() * 7 / 8 : parent.count() / 2;
        EditableBlock right = allocate(level + 1);
        parent.moveTail(kept, right);
        if (slot <= kept) {
            parent.insertChild(slot, sibling);
        } else {
            right.insertChild(slot - kept, sibling);
        }
        insertSibling(level + 1, right);
    }

    private void removeSlot(int level, int slot) throws IOException {
        EditableBlock block = pathAt(level);
        block.remove(slot);
        if (block.count() > 0) {
            if (slot == 0) {
                fixKeys(level);
            }
        } else if (level < root.level()) {
            free(block);
            removeSlot(level + 1, slots[level + 1]);
        } else if (level > 0) {
            free(block);
            setRoot(allocate(0));
        }
    }

    private void mergeWithNeighbour(EditableBlock leaf) throws IOException {
        EditableBlock parent = pathAt(1);
        int left = Math.max(0, slots[1] - 1);
        if (parent.count() < 2) {
            return;
        }
        EditableBlock neighbour = transaction.editableChild(parent, left == slots[1] ? left + 1 : left);
        if (leaf.room() + neighbour.room() >= leaf.capacity() * 5 / 4) {
            EditableBlock source = ownChild(parent, left + 1);
            source.moveTail(0, ownChild(parent, left));
            free(source);
            parent.remove(left + 1);
        }
    }

    /** Carries the first key of the path's block at a level up to its parents. */
    private void fixKeys(int from) {
        for (int level = from + 1; level <= root.level(); level++) {
            pathAt(level).setKey(slots[level], pathAt(level - 1));
            if (slots[level] != 0) {
                return;
            }
        }
    }

    private EditableBlock descend(long objectId, int type, long offset, boolean toChange) throws IOException {
        if (ownedPathEpoch == transaction.epoch() && isInLeaf(objectId, type, offset)) {
            return pathAt(0);
        }
        ownedPathEpoch = -1;
        EditableBlock block = toChange ? ownRoot() : rootBlock();
        for (int level = block.level(); level > 0; level--) {
            int slot = block.slotToward(objectId, type, offset);
            slots[level] = slot;
            block = toChange ? ownChild(block, slot) : child(block, slot);
            path[level - 1] = block;
        }
        ownedPathEpoch = toChange ? transaction.epoch() : -1;
        return block;
    }

    /** Whether a search from the root would take the present path. */
    private boolean isInLeaf(long objectId, int type, long offset) {
        EditableBlock leaf = pathAt(0);
        if (leaf.count() == 0 || leaf.compare(0, objectId, type, offset) > 0) {
            return false;
        }
        for (int level = 1; level <= root.level(); level++) {
            if (slots[level] + 1 < pathAt(level).count()) {
                return pathAt(level).compare(slots[level] + 1, objectId, type, offset) > 0;
            }
        }
        return true;
    }

    private EditableBlock child(EditableBlock parent, int slot) throws IOException {
        EditableBlock known = path[parent.level() - 1];
        if (known == null || known.retired || !known.isChild(parent, slot)) {
            return transaction.editableChild(parent, slot);
        }
        cache.touch(known);
        return known;
    }

    EditableBlock rootBlock() throws IOException {
        EditableBlock block = root.level() < path.length ? path[root.level()] : null;
        if (block == null || block.retired || block.address() != root.address()) {
            block = cache.get(root);
            path[root.level()] = block;
        }
        cache.touch(block);
        return block;
    }

    EditableBlock ownRoot() throws IOException {
        EditableBlock block = own(rootBlock());
        if (block.address() != root.address()) {
            setRoot(block);
        }
        return block;
    }

    /** The parent must be owned already: only then does a count of one mean that the child is not shared. */
    EditableBlock ownChild(EditableBlock parent, int slot) throws IOException {
        EditableBlock child = child(parent, slot);
        boolean isNew = child.generation() == transaction.generation();
        child = own(child);
        if (!isNew) {
            parent.setChild(slot, child);
        }
        return child;
    }

    private EditableBlock own(EditableBlock block) throws IOException {
        if (block.generation() == transaction.generation()) {
            block.dirty = true;
            return block;
        }
        EditableBlock copy = transaction.allocateBlock(id(), block.level());
        copy.copyContentsOf(block);
        transaction.references().replaceByCopy(block, id());
        return copy;
    }

    private EditableBlock allocate(int level) throws IOException {
        ownedPathEpoch = -1;
        item.setTreeBytes(item.treeBytes() + transaction.filesystem().nodeSize());
        return transaction.allocateBlock(id(), level);
    }

    /** For an owned block that points at nothing any more. */
    void free(EditableBlock block) {
        ownedPathEpoch = -1;
        item.setTreeBytes(item.treeBytes() - transaction.filesystem().nodeSize());
        transaction.references().freeLater(block, id());
    }

    private void setRoot(EditableBlock block) {
        root = block.pointer();
        path[block.level()] = block;
        item.setPointer(root);
    }

    private EditableBlock pathAt(int level) {
        return Objects.requireNonNull(path[level]);
    }

    /** Brings its item in the root tree up to date. False if it was. */
    boolean record(Tree roots) throws IOException {
        byte[] present = item.encode();
        if (Arrays.equals(present, recordedItem)) {
            return false;
        }
        recordedItem = present;
        roots.put(id(), ItemType.ROOT_ITEM, item.keyOffset(), present);
        return true;
    }
}
