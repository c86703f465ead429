package io.jbtrfs.image.disk;

import static io.jbtrfs.model.LittleEndian.i32;
import static io.jbtrfs.model.LittleEndian.i64;
import static io.jbtrfs.model.LittleEndian.put32;
import static io.jbtrfs.model.LittleEndian.put64;
import static io.jbtrfs.model.LittleEndian.u8;

import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Uuids;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A leaf or node whose structure has been checked. */
public class TreeBlock {
    public static final int HEADER = 101;
    public static final int KEY_SIZE = 17;
    public static final int ITEM_SIZE = 25;
    public static final int POINTER_SIZE = 33;
    public static final int MAX_LEVELS = 8;

    protected static final int FSID = 32;
    protected static final int ADDRESS = 48;
    protected static final int FLAGS = 56;
    protected static final int CHUNK_TREE_UUID = 64;
    protected static final int GENERATION = 80;
    protected static final int OWNER = 88;
    protected static final int COUNT = 96;
    protected static final int LEVEL = 100;
    protected static final long WRITTEN = 1;

    /** Searching blocks is where the time goes, and these compile to one load where LittleEndian's take eight. */
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    protected final byte[] bytes;
    private final long address;
    private final long generation;
    private final int level;
    private final int stride;
    private int count;

    protected TreeBlock(byte[] bytes) {
        this.bytes = bytes;
        this.address = i64(bytes, ADDRESS);
        this.generation = i64(bytes, GENERATION);
        this.level = u8(bytes, LEVEL);
        this.stride = level == 0 ? ITEM_SIZE : POINTER_SIZE;
        this.count = i32(bytes, COUNT);
    }

    private long longAt(int at) {
        return (long) LONGS.get(bytes, at);
    }

    private int intAt(int at) {
        return (int) INTS.get(bytes, at);
    }

    protected final void addTo(int at, int change) {
        INTS.set(bytes, at, intAt(at) + change);
    }

    protected final void setCount(int newCount) {
        count = newCount;
        put32(bytes, COUNT, newCount);
    }

    public static void putKey(byte[] bytes, int at, long objectId, int type, long offset) {
        put64(bytes, at, objectId);
        bytes[at + 8] = (byte) type;
        put64(bytes, at + 9, offset);
    }

    /** Borrowed. */
    public final byte[] bytes() {
        return bytes;
    }

    public final long address() {
        return address;
    }

    public final long generation() {
        return generation;
    }

    public final int level() {
        return level;
    }

    public final BlockPointer pointer() {
        return new BlockPointer(address, level, generation);
    }

    /** The tree that it was written for. Snapshots of that tree may share it. */
    public final long owner() {
        return i64(bytes, OWNER);
    }

    public final UUID chunkTreeUuid() {
        return Uuids.read(bytes, CHUNK_TREE_UUID);
    }

    public final int count() {
        return count;
    }

    protected final int slotAt(int slot) {
        return HEADER + slot * stride;
    }

    public final long objectId(int slot) {
        return longAt(slotAt(slot));
    }

    public final int type(int slot) {
        return u8(bytes, slotAt(slot) + 8);
    }

    public final long offset(int slot) {
        return longAt(slotAt(slot) + 9);
    }

    /** Where in {@link #bytes} a leaf's item has its body. */
    public final int bodyAt(int slot) {
        return HEADER + intAt(slotAt(slot) + KEY_SIZE);
    }

    public final int bodySize(int slot) {
        return intAt(slotAt(slot) + KEY_SIZE + 4);
    }

    public final byte[] body(int slot) {
        return Arrays.copyOfRange(bytes, bodyAt(slot), bodyAt(slot) + bodySize(slot));
    }

    public final long childAddress(int slot) {
        return longAt(slotAt(slot) + KEY_SIZE);
    }

    public final long childGeneration(int slot) {
        return longAt(slotAt(slot) + KEY_SIZE + 8);
    }

    public final BlockPointer child(int slot) {
        return new BlockPointer(childAddress(slot), level - 1, childGeneration(slot));
    }

    public final boolean isChild(TreeBlock parent, int slot) {
        return address == parent.childAddress(slot) && generation == parent.childGeneration(slot);
    }

    /** The order of a slot's key relative to the given one. */
    public final int compare(int slot, long objectId, int type, long offset) {
        int at = slotAt(slot);
        long own = longAt(at);
        if (own != objectId) {
            return Long.compareUnsigned(own, objectId);
        }
        int order = u8(bytes, at + 8) - type;
        return order != 0 ? order : Long.compareUnsigned(longAt(at + 9), offset);
    }

    public final int compare(int slot, TreeBlock other, int otherSlot) {
        return compare(slot, other.objectId(otherSlot), other.type(otherSlot), other.offset(otherSlot));
    }

    /** Gives what {@link Arrays#binarySearch} would. */
    public final int search(long objectId, int type, long offset) {
        int low = 0;
        int high = count() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int order = compare(middle, objectId, type, offset);
            if (order == 0) {
                return middle;
            }
            if (order < 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -low - 1;
    }

    /** The slot of the child under which a key is, or would be. */
    public final int slotToward(long objectId, int type, long offset) {
        int found = search(objectId, type, offset);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }

    /** Checks that the block holds just the keys that its parent says. With that, no walk can meet a key twice. */
    public final void requireFits(TreeBlock parent, int slot) throws DamagedException {
        if (level != parent.level - 1
                || count() == 0
                || compare(0, parent, slot) != 0
                || (slot + 1 < parent.count() && compare(count() - 1, parent, slot + 1) >= 0)) {
            throw new DamagedException(
                    "the keys of tree block " + address + " do not fit its parent at " + parent.address);
        }
    }

    /** What is wrong with a block whose checksum is right, if anything. */
    final @Nullable String fault(BlockPointer expected, UUID metadataUuid) {
        if (address != expected.address()
                || !Uuids.read(bytes, FSID).equals(metadataUuid)
                || (bytes[FLAGS] & WRITTEN) == 0) {
            return "another block lies in its place";
        }
        if (generation != expected.generation() && expected.generation() != BlockPointer.ANY_GENERATION) {
            return "it has generation " + generation + " instead of " + expected.generation();
        }
        if (level != expected.level() || level >= MAX_LEVELS) {
            return "it has level " + level + " instead of " + expected.level();
        }
        if (count < (level == 0 ? 0 : 1) || count > (bytes.length - HEADER) / stride) {
            return "it claims " + Integer.toUnsignedString(count) + " items";
        }
        long end = (long) bytes.length - HEADER;
        for (int slot = 0; slot < count; slot++) {
            if (slot > 0 && compare(slot - 1, this, slot) >= 0) {
                return "its keys are out of order";
            }
            if (level == 0) {
                long start = Integer.toUnsignedLong(intAt(slotAt(slot) + KEY_SIZE));
                if (start + Integer.toUnsignedLong(bodySize(slot)) != end || start < (long) count * ITEM_SIZE) {
                    return "item " + slot + " is out of place";
                }
                end = start;
            } else if (childGeneration(slot) <= 0 || childGeneration(slot) > generation) {
                return "its child " + slot + " has an impossible generation";
            }
        }
        return null;
    }
}
