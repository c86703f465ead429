package io.jbtrfs.kernel.ioctl;

import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.NativeBuffers;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.LittleEndian;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Reads the items of one of the kernel's live trees, in batches. It fetches few items after a jump, and more as long as
 * they get used.
 */
public class TreeSearch implements ItemCursor {
    private static final int ARGUMENT_SIZE = 112;
    private static final int HEADER = 32;
    private static final int LARGEST_ITEM = 64 * 1024 + HEADER;
    private static final int BUFFER_SIZE = 256 * 1024;
    private static final int FEWEST_ITEMS = 8;
    private static final int MOST_ITEMS = 4096;
    private static final Key HIGHEST = new Key(-1, 255, -1);

    /** Shared, because cursors are many, and nothing but a garbage collection would free a buffer of their own. */
    private static final ThreadLocal<ByteBuffer> ARGUMENT =
            ThreadLocal.withInitial(() -> NativeBuffers.allocate(ARGUMENT_SIZE + BUFFER_SIZE));

    private final Fd fd;
    private final long tree;
    private final long oldestLeaf;
    private int[] headers = new int[0];
    private byte[] items = new byte[0];
    private Key fetchedFrom = HIGHEST;
    private Key last = HIGHEST;
    private int limit = FEWEST_ITEMS;
    private int visits;
    private int count;
    private int index;

    private long objectId;
    private int type;
    private long offset;

    public TreeSearch(Fd anyOnFilesystem, long tree) {
        this(anyOnFilesystem, tree, 0);
    }

    /** Shows only the leaves written in or after a transaction. */
    public TreeSearch(Fd anyOnFilesystem, long tree, long oldestLeaf) {
        this.fd = anyOnFilesystem;
        this.tree = tree;
        this.oldestLeaf = oldestLeaf;
    }

    /** For reading a whole range. From then on, the cursor ends with the items of the last object and type. */
    public boolean seekRange(Key first, long lastObject, int lastType) throws IOException {
        last = new Key(lastObject, lastType, -1);
        return fetch(first, MOST_ITEMS);
    }

    /** For reading one item, at the least cost. From then on, the cursor ends with the items of that object and type. */
    boolean seekFirstOf(long object, int itemType) throws IOException {
        last = new Key(object, itemType, -1);
        return fetch(new Key(object, itemType, 0), 1);
    }

    @Override
    public boolean seek(long wantedId, int wantedType, long wantedOffset) throws IOException {
        if (count == 0
                || Key.compare(
                                wantedId,
                                wantedType,
                                wantedOffset,
                                fetchedFrom.objectId(),
                                fetchedFrom.type(),
                                fetchedFrom.offset())
                        < 0) {
            return fetch(new Key(wantedId, wantedType, wantedOffset), FEWEST_ITEMS);
        }
        int low = 0;
        int high = count;
        // Most seeks ask for the item that the cursor is on, or for the next.
        if (index > 0 && isBefore(index - 1, wantedId, wantedType, wantedOffset)) {
            low = index;
            while (low < Math.min(index + 2, count) && isBefore(low, wantedId, wantedType, wantedOffset)) {
                low++;
            }
            high = low < index + 2 ? low : count;
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (isBefore(middle, wantedId, wantedType, wantedOffset)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        if (low < count) {
            return moveTo(low);
        }
        boolean adjacent = wantedId - LittleEndian.i64(items, headers[count - 1] + 8) <= 1;
        return fetch(new Key(wantedId, wantedType, wantedOffset), adjacent ? nextLimit() : FEWEST_ITEMS);
    }

    @Override
    public boolean next() throws IOException {
        if (index + 1 < count) {
            return moveTo(index + 1);
        }
        if (count == 0) {
            return false;
        }
        if (offset != -1) {
            return fetch(new Key(objectId, type, offset + 1), nextLimit());
        }
        if (type != 255) {
            return fetch(new Key(objectId, type + 1, 0), nextLimit());
        }
        return objectId != -1 && fetch(new Key(objectId + 1, 0, 0), nextLimit());
    }

    /** The kernel's cost is by the item, so fetching what is then skipped is the worst waste. */
    private int nextLimit() {
        return 4 * visits >= count ? Math.min(4 * limit, MOST_ITEMS) : Math.max(limit / 16, FEWEST_ITEMS);
    }

    private boolean isBefore(int item, long wantedId, int wantedType, long wantedOffset) {
        int at = headers[item];
        long id = LittleEndian.i64(items, at + 8);
        return id != wantedId
                ? Long.compareUnsigned(id, wantedId) < 0
                : Key.compare(
                                id,
                                LittleEndian.u8(items, at + 24),
                                LittleEndian.i64(items, at + 16),
                                wantedId,
                                wantedType,
                                wantedOffset)
                        < 0;
    }

    private boolean fetch(Key from, int most) throws IOException {
        limit = most;
        visits = 0;
        ByteBuffer argument = ARGUMENT.get();
        argument.putLong(0, tree)
                .putLong(8, from.objectId())
                .putLong(16, last.objectId())
                .putLong(24, from.offset())
                .putLong(32, -1);
        argument.putLong(40, oldestLeaf)
                .putLong(48, -1)
                .putInt(56, from.type())
                .putInt(60, last.type())
                .putInt(64, limit);
        // The kernel touches the whole buffer once for each leaf.
        argument.putLong(104, limit < 16 * FEWEST_ITEMS ? LARGEST_ITEM : BUFFER_SIZE);
        count = 0;
        search(argument);
        count = argument.getInt(64);
        fetchedFrom = from;
        if (headers.length < count) {
            headers = new int[limit];
        }
        int used = 0;
        for (int i = 0; i < count; i++) {
            headers[i] = used;
            used += HEADER + argument.getInt(ARGUMENT_SIZE + used + 28);
        }
        if (items.length < used) {
            items = new byte[Math.min(2 * used, BUFFER_SIZE)];
        }
        argument.get(ARGUMENT_SIZE, items, 0, used);
        return count > 0 && moveTo(0);
    }

    /** The only call to the kernel. Tests answer it from memory. */
    void search(ByteBuffer argument) throws IOException {
        try {
            fd.ioctl(Ioctl.TREE_SEARCH_V2, argument);
        } catch (ErrnoException e) {
            throw e.during("read btrfs tree " + tree);
        }
    }

    private boolean moveTo(int item) {
        visits += item == index ? 0 : 1;
        index = item;
        objectId = LittleEndian.i64(items, headers[item] + 8);
        offset = LittleEndian.i64(items, headers[item] + 16);
        type = LittleEndian.u8(items, headers[item] + 24);
        return true;
    }

    @Override
    public long objectId() {
        return objectId;
    }

    @Override
    public int type() {
        return type;
    }

    @Override
    public long offset() {
        return offset;
    }

    @Override
    public byte[] buffer() {
        return items;
    }

    @Override
    public int start() {
        return headers[index] + HEADER;
    }

    @Override
    public int size() {
        return LittleEndian.i32(items, headers[index] + 28);
    }
}
