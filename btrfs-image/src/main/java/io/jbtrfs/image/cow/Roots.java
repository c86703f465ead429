package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.i64;

import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.RootItem;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.model.RootLink;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Creates subvolume trees, and enters them in the root and UUID trees.
 *
 * <p>A tree starts out as the kernel leaves a deleted one: without references, and with an orphan item. So nothing shows
 * it, and if we crash, whoever next writes to the filesystem frees it.
 */
public final class Roots {
    private final Transaction transaction;

    public Roots(Transaction transaction) {
        this.transaction = transaction;
    }

    /** A tree that holds only its top directory. */
    public Tree create(int permissions, Timestamp now) throws IOException {
        long id = nextId();
        Tree tree = enter(id, 0, transaction.allocateBlock(id, 0), now);
        for (Map.Entry<Key, byte[]> item : Formatter.directory(
                        ObjectId.TOP_DIRECTORY, permissions, transaction.generation(), now)
                .entrySet()) {
            tree.insert(
                    item.getKey().objectId(),
                    item.getKey().type(),
                    item.getKey().offset(),
                    item.getValue());
        }
        return tree;
    }

    /** A tree that shares all but its root block with another. This commits first if the other has changed. */
    public Tree snapshot(Tree source, Timestamp now) throws IOException {
        if (source.item().pointer().generation() == transaction.generation()) {
            transaction.commit();
        }
        long id = nextId();
        EditableBlock original = source.rootBlock();
        EditableBlock copy = transaction.allocateBlock(id, original.level());
        copy.copyContentsOf(original);
        transaction.references().changeAllOf(copy, id, 1);
        // Whoever deletes it takes blocks up to the key offset for the source's, so ours must all be newer.
        Tree tree = enter(id, transaction.generation() - 1, copy, now);
        tree.item().setTreeBytes(source.item().treeBytes());
        tree.item().setParentUuid(source.item().uuid());
        tree.item().setLastSnapshot(transaction.generation());
        source.item().setLastSnapshot(transaction.generation());
        return tree;
    }

    private Tree enter(long id, long keyOffset, EditableBlock root, Timestamp now) throws IOException {
        RootItem item = RootItem.blank(id, keyOffset, transaction.filesystem().nodeSize());
        item.setPointer(root.pointer());
        item.setLinked(false);
        item.markCreated(transaction.generation(), now);
        roots().insert(id, ItemType.ROOT_ITEM, keyOffset, item.encode());
        roots().put(TreeId.ORPHAN_ITEMS, DiskType.ORPHAN_ITEM, id, Tree.EMPTY);
        return transaction.open(item);
    }

    /** The entry in the parent's directory is up to the caller. */
    public void link(RootLink link) throws IOException {
        RootItem item = transaction.tree(link.child()).item();
        item.setLinked(true);
        roots().remove(TreeId.ORPHAN_ITEMS, DiskType.ORPHAN_ITEM, link.child());
        roots().insert(link.parent(), ItemType.ROOT_REF, link.child(), link.encode());
        roots().insert(link.child(), ItemType.ROOT_BACKREF, link.parent(), link.encode());
        index(item, true);
    }

    /** Leaves the tree to the {@link DeletedTreeCleaner}. */
    public void unlink(RootLink link) throws IOException {
        RootItem item = transaction.tree(link.child()).item();
        item.setLinked(false);
        roots().put(TreeId.ORPHAN_ITEMS, DiskType.ORPHAN_ITEM, link.child(), Tree.EMPTY);
        roots().remove(link.parent(), ItemType.ROOT_REF, link.child());
        roots().remove(link.child(), ItemType.ROOT_BACKREF, link.parent());
        index(item, false);
    }

    /** The trees without a name. */
    public List<Long> unlinked() throws IOException {
        List<Long> ids = new ArrayList<>();
        TreeCursor orphans = roots().cursor();
        TreeCursor item = roots().cursor();
        for (boolean more = orphans.first(TreeId.ORPHAN_ITEMS, DiskType.ORPHAN_ITEM);
                more;
                more = orphans.nextOfKind()) {
            long id = orphans.offset();
            if (id >= TreeId.FIRST_SUBVOLUME
                    && item.last(id, ItemType.ROOT_ITEM)
                    && !transaction.tree(id).item().isLinked()) {
                ids.add(id);
            }
        }
        return ids;
    }

    private void index(RootItem item, boolean present) throws IOException {
        if (transaction.filesystem().root(TreeId.UUID).isPresent()) {
            index(item.uuid(), ItemType.UUID_SUBVOLUME, item.id(), present);
            UUID received = item.receivedUuid();
            if (received != null) {
                index(received, ItemType.UUID_RECEIVED, item.id(), present);
            }
        }
    }

    private void index(UUID uuid, int type, long id, boolean present) throws IOException {
        Tree tree = transaction.tree(TreeId.UUID);
        long first = Long.reverseBytes(uuid.getMostSignificantBits());
        long second = Long.reverseBytes(uuid.getLeastSignificantBits());
        byte[] old = tree.get(first, type, second);
        int oldSize = old == null ? 0 : old.length;
        ByteBuffer ids = ByteBuffer.allocate(oldSize + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; old != null && at + Long.BYTES <= oldSize; at += Long.BYTES) {
            if (i64(old, at) != id) {
                ids.putLong(i64(old, at));
            }
        }
        if (present) {
            ids.putLong(id);
        }
        if (ids.position() > transaction.largestItem()) {
            throw new IOException("'" + transaction.filesystem().path() + "' already holds " + oldSize / Long.BYTES
                    + " copies of " + uuid + ", which is the most that btrfs can index");
        }
        if (ids.position() > 0) {
            tree.put(first, type, second, Arrays.copyOf(ids.array(), ids.position()));
        } else if (old != null) {
            tree.remove(first, type, second);
        }
    }

    private long nextId() throws IOException {
        TreeCursor last = roots().cursor();
        long highest = last.seekFloor(ObjectId.LAST_INODE, 0, 0) ? last.objectId() : 0;
        return Math.max(TreeId.FIRST_SUBVOLUME, highest + 1);
    }

    private Tree roots() throws IOException {
        return transaction.tree(TreeId.ROOT);
    }
}
