package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Checksummer;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.model.Uuids;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;

/** The writer's own copy of a tree block. Only one of the running transaction may be changed. */
final class EditableBlock extends TreeBlock {
    private static final int BACKREF_REVISION = FLAGS + 7;

    /** It differs from what the disk has. */
    boolean dirty;

    /** It was freed or dropped from memory, and its array may serve another block. */
    boolean retired;

    long lastUse;

    /** Where the last item went, to recognise a run of ascending keys. */
    int lastInsert = Integer.MIN_VALUE;

    EditableBlock(byte[] bytes) {
        super(bytes);
    }

    /** Starts an empty block in an array whose contents do not matter. */
    static EditableBlock blank(byte[] bytes, BlockPointer pointer, long owner, UUID metadataUuid, UUID chunkTreeUuid) {
        Uuids.write(bytes, FSID, metadataUuid);
        put64(bytes, ADDRESS, pointer.address());
        put64(bytes, FLAGS, WRITTEN);
        bytes[BACKREF_REVISION] = 1;
        Uuids.write(bytes, CHUNK_TREE_UUID, chunkTreeUuid);
        put64(bytes, GENERATION, pointer.generation());
        put64(bytes, OWNER, owner);
        put32(bytes, COUNT, 0);
        bytes[LEVEL] = (byte) pointer.level();
        return new EditableBlock(bytes);
    }

    boolean hasCurrentBackrefs() {
        return bytes[BACKREF_REVISION] == 1;
    }

    void copyContentsOf(TreeBlock source) {
        System.arraycopy(source.bytes(), HEADER, bytes, HEADER, capacity());
        setCount(source.count());
    }

    /** Clears the unused part, which may hold what was deleted, and adds the checksum. */
    ByteBuffer seal(Checksummer checksummer) {
        Arrays.fill(bytes, slotAt(count()), level() == 0 ? bodiesEnd(count()) : bytes.length, (byte) 0);
        checksummer.seal(bytes);
        return ByteBuffer.wrap(bytes);
    }

    /** The bytes that slots and bodies may take. */
    int capacity() {
        return bytes.length - HEADER;
    }

    int room() {
        return (level() == 0 ? bodiesEnd(count()) : bytes.length) - slotAt(count());
    }

    void insertItem(int slot, long objectId, int type, long offset, byte[] body) {
        int end = bodiesEnd(slot);
        shiftBodies(slot, -body.length);
        openSlot(slot);
        putKey(bytes, slotAt(slot), objectId, type, offset);
        placeBody(slot, end, body, 0, body.length);
        lastInsert = slot;
    }

    void replaceBody(int slot, byte[] body) {
        shiftBodies(slot + 1, bodySize(slot) - body.length);
        placeBody(slot, bodiesEnd(slot), body, 0, body.length);
    }

    void insertChild(int slot, TreeBlock child) {
        openSlot(slot);
        setKey(slot, child);
        setChild(slot, child);
    }

    /** Gives a slot the first key of its child. */
    void setKey(int slot, TreeBlock child) {
        System.arraycopy(child.bytes(), HEADER, bytes, slotAt(slot), KEY_SIZE);
    }

    void setChild(int slot, TreeBlock child) {
        put64(bytes, slotAt(slot) + KEY_SIZE, child.address());
        put64(bytes, slotAt(slot) + KEY_SIZE + Long.BYTES, child.generation());
    }

    void remove(int slot) {
        if (level() == 0) {
            shiftBodies(slot + 1, bodySize(slot));
        }
        System.arraycopy(bytes, slotAt(slot + 1), bytes, slotAt(slot), slotAt(count()) - slotAt(slot + 1));
        setCount(count() - 1);
    }

    /** Appends the slots from one on to a block of the same level, and drops them here. */
    void moveTail(int first, EditableBlock target) {
        int count = count();
        int base = target.count();
        System.arraycopy(bytes, slotAt(first), target.bytes, slotAt(base), slotAt(count) - slotAt(first));
        for (int slot = first; level() == 0 && slot < count; slot++) {
            int to = base + slot - first;
            target.placeBody(to, target.bodiesEnd(to), bytes, bodyAt(slot), bodySize(slot));
        }
        target.setCount(base + count - first);
        setCount(first);
    }

    /** The slot that splits a leaf of two or more items into halves of about the same size. */
    int middle() {
        int half = (capacity() - room()) / 2;
        int slot = 1;
        while (slot < count() - 1 && slot * ITEM_SIZE + bytes.length - bodiesEnd(slot) < half) {
            slot++;
        }
        return slot;
    }

    /** Bodies fill the block from its end, so this is where those before a slot begin. */
    private int bodiesEnd(int slot) {
        return slot == 0 ? bytes.length : bodyAt(slot - 1);
    }

    private void placeBody(int slot, int end, byte[] source, int from, int length) {
        System.arraycopy(source, from, bytes, end - length, length);
        put32(bytes, slotAt(slot) + KEY_SIZE, end - length - HEADER);
        put32(bytes, slotAt(slot) + KEY_SIZE + Integer.BYTES, length);
    }

    private void shiftBodies(int first, int distance) {
        int count = count();
        if (distance == 0 || first == count) {
            return;
        }
        int start = bodiesEnd(count);
        System.arraycopy(bytes, start, bytes, start + distance, bodiesEnd(first) - start);
        for (int at = slotAt(first) + KEY_SIZE, end = slotAt(count); at < end; at += ITEM_SIZE) {
            addTo(at, distance);
        }
    }

    private void openSlot(int slot) {
        System.arraycopy(bytes, slotAt(slot), bytes, slotAt(slot + 1), slotAt(count()) - slotAt(slot));
        setCount(count() + 1);
    }
}
