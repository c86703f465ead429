package io.jbtrfs.send;

import io.jbtrfs.model.FileExtent;
import java.util.ArrayList;
import java.util.List;

/**
 * Which files hold which parts of which extents, in about 40 bytes for each. Extents are cut into blocks of 1 MiB, so
 * that a lookup stays quick however finely a large extent is shared.
 */
final class ExtentIndex {
    static final int BLOCK = 1 << 20;

    /** Beyond these, further uses are not remembered, and data that could have been shared is sent again. */
    private static final int MOST_USES = 1 << 25;

    private static final int MOST_USES_OF_A_BLOCK = 512;
    private static final int WORDS = 4;
    private static final int PAGE_BITS = 12;

    /** {@code length} bytes of a file from {@code fileOffset} are those of an extent from {@code extentOffset}. */
    record Use(long inode, long fileOffset, long extentOffset, int length) {
        long extentEnd() {
            return extentOffset + length;
        }
    }

    private final List<long[]> pages = new ArrayList<>();

    /** Open addressing. A slot holds the number of a use plus one. */
    private int[] slots = new int[1024];

    private int count;

    static long blockEnd(long extentOffset) {
        return (extentOffset | (BLOCK - 1)) + 1;
    }

    /** Remembers a range of a file, which lies within the extent. */
    void add(long inode, FileExtent.Regular extent, long start, long end) {
        for (long at = start; at < end; ) {
            long offset = extent.offsetOf(at);
            int length = (int) Math.min(end - at, blockEnd(offset) - offset);
            add(extent.address(), new Use(inode, at, offset, length));
            at += length;
        }
    }

    private void add(long address, Use use) {
        List<Use> known = usesNear(address, use.extentOffset());
        for (Use other : known) {
            if (other.extentOffset() <= use.extentOffset() && other.extentEnd() >= use.extentEnd()) {
                return;
            }
        }
        if (count == MOST_USES || known.size() == MOST_USES_OF_A_BLOCK) {
            return;
        }
        if (count >> PAGE_BITS == pages.size()) {
            pages.add(new long[WORDS << PAGE_BITS]);
        }
        long[] page = pages.getLast();
        int at = indexOf(count);
        page[at] = keyOf(address, use.extentOffset());
        page[at + 1] = use.inode();
        page[at + 2] = use.fileOffset();
        page[at + 3] = (use.extentOffset() & (BLOCK - 1)) << 32 | use.length();
        if (2 * (count + 1) > slots.length) {
            slots = new int[2 * slots.length];
            for (int number = 0; number < count; number++) {
                place(number);
            }
        }
        place(count++);
    }

    /** The uses of the block that holds this offset of the extent, oldest first. */
    List<Use> usesNear(long address, long extentOffset) {
        long key = keyOf(address, extentOffset);
        List<Use> uses = List.of();
        for (int slot = firstSlot(key); slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
            long[] page = pages.get((slots[slot] - 1) >> PAGE_BITS);
            int at = indexOf(slots[slot] - 1);
            if (page[at] == key) {
                uses = uses.isEmpty() ? new ArrayList<>(2) : uses;
                uses.add(new Use(page[at + 1], page[at + 2], (extentOffset & -BLOCK) + (page[at + 3] >>> 32), (int)
                        page[at + 3]));
            }
        }
        return uses;
    }

    private void place(int number) {
        int slot = firstSlot(pages.get(number >> PAGE_BITS)[indexOf(number)]);
        while (slots[slot] != 0) {
            slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = number + 1;
    }

    private static long keyOf(long address, long extentOffset) {
        return address + (extentOffset & -BLOCK);
    }

    private static int indexOf(int number) {
        return (number & ((1 << PAGE_BITS) - 1)) * WORDS;
    }

    private int firstSlot(long key) {
        return (int) (((key >>> 12) * 0x9E37_79B9_7F4A_7C15L) >>> Long.numberOfLeadingZeros(slots.length - 1L));
    }
}
