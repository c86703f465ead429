package io.jbtrfs.image.disk;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Key;
import java.io.IOException;
import java.util.Arrays;

/** A position in a tree. In a tree that is being written, it holds only until the next change. */
public final class TreeCursor implements ItemCursor {
    private final Forest forest;
    private final TreeBlock[] path;
    private final int[] slots;
    private TreeBlock leaf;
    private int slot;

    public TreeCursor(Forest forest, TreeBlock root) {
        this.forest = forest;
        this.path = new TreeBlock[root.level() + 1];
        this.slots = new int[path.length];
        Arrays.fill(path, root);
        this.leaf = root;
    }

    @Override
    public boolean seek(long objectId, int type, long offset) throws IOException {
        int found = descend(objectId, type, offset);
        slot = found >= 0 ? found : -found - 1;
        return slot < leaf.count() || nextLeaf();
    }

    /** Moves to the last item at or before the key. */
    public boolean seekFloor(long objectId, int type, long offset) throws IOException {
        int found = descend(objectId, type, offset);
        slot = found >= 0 ? found : -found - 2;
        return slot >= 0;
    }

    /** Whether exactly this key exists. If so, the cursor is on it. */
    public boolean find(long objectId, int type, long offset) throws IOException {
        slot = descend(objectId, type, offset);
        return slot >= 0;
    }

    /** Moves to the first item with this object id and type, if there is one. */
    public boolean first(long objectId, int type) throws IOException {
        return seek(objectId, type, 0) && isAt(objectId, type);
    }

    /** Moves to the last item with this object id and type, if there is one. */
    public boolean last(long objectId, int type) throws IOException {
        return seekFloor(objectId, type, -1) && isAt(objectId, type);
    }

    /** Moves on, and tells whether the object id and type are still the same. */
    public boolean nextOfKind() throws IOException {
        long objectId = objectId();
        int type = type();
        return next() && isAt(objectId, type);
    }

    @Override
    public boolean next() throws IOException {
        return ++slot < leaf.count() || nextLeaf();
    }

    private int descend(long objectId, int type, long offset) throws IOException {
        boolean inLeaf = leaf.level() == 0
                && leaf.count() > 0
                && leaf.compare(0, objectId, type, offset) <= 0
                && leaf.compare(leaf.count() - 1, objectId, type, offset) >= 0;
        if (!inLeaf) {
            for (int level = path.length - 1; level > 0; level--) {
                enter(level, path[level].slotToward(objectId, type, offset));
            }
            leaf = path[0];
        }
        return leaf.search(objectId, type, offset);
    }

    private boolean nextLeaf() throws IOException {
        int level = 1;
        while (level < path.length && slots[level] + 1 >= path[level].count()) {
            level++;
        }
        if (level == path.length) {
            slot = leaf.count();
            return false;
        }
        enter(level, slots[level] + 1);
        while (--level > 0) {
            enter(level, 0);
        }
        if (leaf.compare(leaf.count() - 1, path[0], 0) >= 0) {
            throw new DamagedException("tree blocks " + leaf.address() + " and " + path[0].address() + " overlap");
        }
        leaf = path[0];
        slot = 0;
        return true;
    }

    private void enter(int level, int childSlot) throws IOException {
        TreeBlock known = path[level - 1];
        if (known.level() != level - 1 || slots[level] != childSlot || !known.isChild(path[level], childSlot)) {
            path[level - 1] = forest.child(path[level], childSlot);
        }
        slots[level] = childSlot;
    }

    @Override
    public long objectId() {
        return leaf.objectId(slot);
    }

    @Override
    public int type() {
        return leaf.type(slot);
    }

    @Override
    public long offset() {
        return leaf.offset(slot);
    }

    public Key key() {
        return new Key(objectId(), type(), offset());
    }

    @Override
    public byte[] buffer() {
        return leaf.bytes();
    }

    @Override
    public int start() {
        return leaf.bodyAt(slot);
    }

    @Override
    public int size() {
        return leaf.bodySize(slot);
    }

    /** A copy of the item's body. */
    public byte[] body() {
        return leaf.body(slot);
    }
}
