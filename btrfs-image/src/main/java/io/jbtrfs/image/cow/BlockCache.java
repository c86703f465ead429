package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Checksummer;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The tree blocks that the writer has in memory. They leave it only in {@link #shrink}, when no tree is in mid-change. */
final class BlockCache {
    private final Filesystem filesystem;
    private final ChunkAllocator chunks;
    private final WriteBehind output;
    private final Checksummer checksummer;
    private final Map<Long, EditableBlock> blocks = new HashMap<>();
    private final Deque<byte[]> spareArrays = new ArrayDeque<>();
    private final long firstGeneration;
    private final long largestCapacity;
    private long capacity;
    private long clock;
    private @Nullable SecondCopies secondCopies;

    BlockCache(Filesystem filesystem, ChunkAllocator chunks, WriteBehind output, WriteLimits limits) {
        this.filesystem = filesystem;
        this.chunks = chunks;
        this.output = output;
        this.checksummer = filesystem.checksumType().newChecksummer();
        this.firstGeneration = filesystem.superblock().generation() + 1;
        this.capacity = limits.cache() / filesystem.nodeSize();
        this.largestCapacity = limits.largestCache() / filesystem.nodeSize();
    }

    EditableBlock get(BlockPointer pointer) throws IOException {
        EditableBlock block = blocks.get(keyOf(pointer.address()));
        if (block == null) {
            if (pointer.generation() >= firstGeneration) {
                // We wrote it, so the keys do not come in order, and more memory will pay.
                capacity = Math.min(largestCapacity, capacity + 2);
                output.drain();
            }
            block = new EditableBlock(
                    filesystem.readBlock(chunks.map(), pointer, newArray()).bytes());
            add(block);
        } else if (block.address() != pointer.address()
                || block.generation() != pointer.generation()
                || block.level() != pointer.level()) {
            throw filesystem.damaged("two different tree blocks are said to lie at " + pointer.address());
        }
        touch(block);
        return block;
    }

    /** While this is set, blocks are written only once, and noted there. */
    void postponeTo(@Nullable SecondCopies postponed) {
        secondCopies = postponed;
    }

    void touch(EditableBlock block) {
        block.lastUse = ++clock;
    }

    byte[] newArray() {
        return spareArrays.isEmpty() ? new byte[filesystem.nodeSize()] : spareArrays.pop();
    }

    void add(EditableBlock block) throws DamagedException {
        touch(block);
        if (blocks.put(keyOf(block.address()), block) != null) {
            throw filesystem.damaged("the tree block at " + block.address() + " is in use, and also recorded as free");
        }
    }

    void forget(long address) {
        EditableBlock block = blocks.remove(keyOf(address));
        if (block != null) {
            block.retired = true;
        }
    }

    boolean isOverfull() {
        return blocks.size() > capacity;
    }

    /** Writes out and drops the blocks that have gone unused for longest. */
    void shrink() throws IOException {
        long[] uses = new long[blocks.size()];
        int count = 0;
        for (EditableBlock block : blocks.values()) {
            uses[count++] = block.lastUse;
        }
        Arrays.sort(uses);
        long newestToGo = uses[(int) Math.max(0, count - 1 - capacity * 3 / 4)];
        writeDirty(newestToGo);
        for (Iterator<EditableBlock> all = blocks.values().iterator(); all.hasNext(); ) {
            EditableBlock block = all.next();
            if (block.lastUse <= newestToGo) {
                all.remove();
                block.retired = true;
                if (spareArrays.size() < capacity / 2) {
                    spareArrays.push(block.bytes());
                }
            }
        }
    }

    /** Writes in the order of addresses, so that neighbours become one write. */
    void writeDirty(long usedNoLaterThan) throws IOException {
        TreeMap<Long, EditableBlock> dirty = new TreeMap<>();
        for (EditableBlock block : blocks.values()) {
            if (block.dirty && block.lastUse <= usedNoLaterThan) {
                dirty.put(block.address(), block);
            }
        }
        for (EditableBlock block : dirty.values()) {
            Chunk chunk = chunks.map().containing(block.address());
            output.write(
                    secondCopies == null ? chunk : secondCopies.postpone(chunk, block.address()),
                    block.address(),
                    block.seal(checksummer));
            block.dirty = false;
        }
    }

    /** Addresses have many zeros at their end, which would make for a poor hash. */
    private long keyOf(long address) {
        return address / filesystem.nodeSize();
    }
}
