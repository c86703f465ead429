package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.ChunkMap;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lays chunks out on the one device, and keeps the chunk and device trees in step. */
final class ChunkAllocator {
    /** How much of the device's start is left to boot loaders. */
    static final long MIB = 1 << 20;

    /** Chunks begin and end at multiples of this. */
    static final long UNIT = Chunk.STRIPE_LENGTH;

    private final Filesystem filesystem;

    /** Chunks come and go in the middle of some tree's change, so their items have to wait. */
    private final Deque<Chunk> added = new ArrayDeque<>();

    private final Deque<Chunk> removed = new ArrayDeque<>();
    private ChunkMap map;
    private RangeSet unallocated = new RangeSet();
    private long deviceSize;
    private long highestAddress;
    private boolean deviceChanged;

    ChunkAllocator(Filesystem filesystem) {
        this.filesystem = filesystem;
        this.map = filesystem.chunks();
        this.deviceSize = filesystem.superblock().deviceSize();
        this.highestAddress = map.all().getLast().end();
        findUnallocated();
    }

    ChunkMap map() {
        return map;
    }

    long deviceSize() {
        return deviceSize;
    }

    /** The parts of the device that new chunks can take. Borrowed. */
    RangeSet unallocated() {
        return unallocated;
    }

    /** The newest chunk of a kind, whose profile new ones follow. */
    Chunk newest(long kind) throws DamagedException {
        for (Chunk chunk : map.all().reversed()) {
            if (chunk.holds(kind)) {
                return chunk;
            }
        }
        throw filesystem.damaged("it has no chunk of type " + kind);
    }

    void grow(long size) {
        deviceSize = size;
        deviceChanged = true;
        findUnallocated();
    }

    /** Adds a chunk like the given one, as long as will fit between two limits. Null if none does. */
    @Nullable
    Chunk create(Chunk model, long shortest, long longest) throws DamagedException {
        long length = Math.min(longest, longestThatFits(model.copies())) & -UNIT;
        if (length < shortest) {
            return null;
        }
        Superblock superblock = filesystem.superblock();
        List<Chunk.Stripe> stripes = new ArrayList<>();
        for (RangeSet.Range gap : unallocated) {
            for (long at = gap.start(); stripes.size() < model.copies() && at + length <= gap.end(); at += length) {
                stripes.add(new Chunk.Stripe(superblock.deviceId(), at, superblock.deviceUuid()));
            }
        }
        for (Chunk.Stripe stripe : stripes) {
            unallocated.remove(stripe.offset(), stripe.offset() + length);
        }
        Chunk chunk = new Chunk((highestAddress + MIB - 1) & -MIB, length, model.flags(), 1, stripes);
        highestAddress = chunk.end();
        add(new ArrayList<>(map.all()), List.of(chunk));
        return chunk;
    }

    private long longestThatFits(int copies) {
        long longest = 0;
        long second = 0;
        for (RangeSet.Range gap : unallocated) {
            second = Math.max(second, Math.min(longest, gap.length()));
            longest = Math.max(longest, gap.length());
        }
        return copies == 1 ? longest : Math.max(longest / 2, second);
    }

    /** Keeps only some parts of a chunk. The rest is unallocated at once, so the last commit must not reach it. */
    void replace(Chunk chunk, List<Chunk> parts) throws DamagedException {
        if (!added.remove(chunk)) {
            removed.add(chunk);
        }
        List<Chunk> others = new ArrayList<>(map.all());
        others.remove(chunk);
        add(others, parts);
        findUnallocated();
    }

    private void add(List<Chunk> present, List<Chunk> more) throws DamagedException {
        present.addAll(more);
        map = new ChunkMap(present);
        added.addAll(more);
        deviceChanged = true;
    }

    /** Brings the items and the superblock up to date, which may change the chunks again. False if they were. */
    boolean record(Transaction transaction, Superblock next) throws IOException {
        if (!deviceChanged) {
            return false;
        }
        deviceChanged = false;
        while (!removed.isEmpty() || !added.isEmpty()) {
            // A part may have the keys of the chunk that it came from.
            if (removed.isEmpty()) {
                insertItems(transaction, added.remove());
            } else {
                removeItems(transaction, removed.remove());
            }
        }
        long allocated = 0;
        for (Chunk chunk : map.all()) {
            allocated += chunk.length() * chunk.stripes().size();
        }
        next.setDevice(deviceSize, allocated);
        next.setSystemChunks(map.all());
        transaction
                .tree(TreeId.CHUNK)
                .put(TreeId.DEVICE_ITEMS, DiskType.DEVICE_ITEM, next.deviceId(), next.deviceItem());
        return true;
    }

    private void insertItems(Transaction transaction, Chunk chunk) throws IOException {
        byte[] item = chunk.encode(filesystem.sectorSize());
        transaction.tree(TreeId.CHUNK).insert(TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, chunk.start(), item);
        for (Chunk.Stripe stripe : chunk.stripes()) {
            byte[] extent = chunk.deviceExtent(transaction.chunkTreeUuid());
            transaction.tree(TreeId.DEVICE).insert(stripe.deviceId(), DiskType.DEVICE_EXTENT, stripe.offset(), extent);
        }
    }

    private static void removeItems(Transaction transaction, Chunk chunk) throws IOException {
        transaction.tree(TreeId.CHUNK).remove(TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, chunk.start());
        for (Chunk.Stripe stripe : chunk.stripes()) {
            transaction.tree(TreeId.DEVICE).remove(stripe.deviceId(), DiskType.DEVICE_EXTENT, stripe.offset());
        }
    }

    private void findUnallocated() {
        unallocated = new RangeSet();
        unallocated.add(MIB, Math.max(MIB, deviceSize & -UNIT));
        for (Chunk chunk : map.all()) {
            for (Chunk.Stripe stripe : chunk.stripes()) {
                unallocated.remove(stripe.offset() & -UNIT, (stripe.offset() + chunk.length() + UNIT - 1) & -UNIT);
            }
        }
    }
}
