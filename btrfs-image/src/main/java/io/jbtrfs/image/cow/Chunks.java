package io.jbtrfs.image.cow;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.ChunkMap;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Feature;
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
final class Chunks {
    /** The unit of chunk sizes, and how much of the device's start is left to boot loaders. */
    static final long MIB = 1 << 20;

    private final Filesystem filesystem;

    /** Made in the middle of some tree's change, so their items have to wait. */
    private final Deque<Chunk> unrecorded = new ArrayDeque<>();

    private ChunkMap map;
    private RangeSet unallocated = new RangeSet();
    private long deviceSize;
    private long usableBytes;
    private boolean deviceChanged;

    Chunks(Filesystem filesystem) {
        this.filesystem = filesystem;
        this.map = filesystem.chunks();
        this.deviceSize = filesystem.superblock().deviceSize();
        findUnallocated();
    }

    ChunkMap map() {
        return map;
    }

    long deviceSize() {
        return deviceSize;
    }

    /** What new chunks could still take of the device. */
    long usableBytes() {
        return usableBytes;
    }

    long allocatedBytes() {
        long total = 0;
        for (Chunk chunk : map.all()) {
            total += chunk.length() * chunk.stripes().size();
        }
        return total;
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

    /** Adds a chunk like the given one, as long as will fit, up to a limit. Null if none does. */
    @Nullable
    Chunk create(Chunk model, long longest) throws DamagedException {
        for (long length = longest & -MIB; length > 0; length = length / 2 & -MIB) {
            List<Chunk.Stripe> stripes = place(length, model.stripes().size());
            if (stripes.size() == model.stripes().size()) {
                long end = Math.max(
                        map.all().getLast().end(),
                        filesystem.chunks().all().getLast().end());
                Chunk chunk = new Chunk((end + MIB - 1) & -MIB, length, model.flags(), 1, stripes);
                List<Chunk> all = new ArrayList<>(map.all());
                all.add(chunk);
                map = new ChunkMap(all);
                unrecorded.add(chunk);
                deviceChanged = true;
                findUnallocated();
                return chunk;
            }
        }
        return null;
    }

    private List<Chunk.Stripe> place(long length, int count) {
        Superblock superblock = filesystem.superblock();
        List<Chunk.Stripe> stripes = new ArrayList<>();
        for (RangeSet.Range gap : unallocated) {
            for (long at = (gap.start() + MIB - 1) & -MIB;
                    stripes.size() < count && at + length <= gap.end();
                    at += length) {
                stripes.add(new Chunk.Stripe(superblock.deviceId(), at, superblock.deviceUuid()));
            }
        }
        return stripes;
    }

    /** Removes a chunk that has been empty since the last commit. Its place is free after the next. */
    void remove(Transaction transaction, Chunk chunk) throws IOException {
        List<Chunk> all = new ArrayList<>(map.all());
        all.remove(chunk);
        map = new ChunkMap(all);
        deviceChanged = true;
        transaction.tree(TreeId.CHUNK).remove(TreeId.CHUNK_ITEMS, DiskType.CHUNK_ITEM, chunk.start());
        for (Chunk.Stripe stripe : chunk.stripes()) {
            transaction.tree(TreeId.DEVICE).remove(stripe.deviceId(), DiskType.DEVICE_EXTENT, stripe.offset());
        }
        transaction
                .tree(filesystem.superblock().blockGroupTree())
                .remove(chunk.start(), DiskType.BLOCK_GROUP_ITEM, chunk.length());
        if (filesystem.superblock().has(Feature.FREE_SPACE_TREE)) {
            transaction.tree(TreeId.FREE_SPACE).removeObjects(chunk.start(), chunk.end() - 1);
        }
    }

    /** Brings the items and the superblock up to date, which may make more chunks. False if they were. */
    boolean record(Transaction transaction, Superblock next) throws IOException {
        if (!deviceChanged) {
            return false;
        }
        deviceChanged = false;
        for (Chunk chunk = unrecorded.poll(); chunk != null; chunk = unrecorded.poll()) {
            transaction
                    .tree(TreeId.CHUNK)
                    .insert(
                            TreeId.CHUNK_ITEMS,
                            DiskType.CHUNK_ITEM,
                            chunk.start(),
                            chunk.encode(filesystem.sectorSize()));
            for (Chunk.Stripe stripe : chunk.stripes()) {
                byte[] extent = chunk.deviceExtent(transaction.chunkTreeUuid());
                transaction
                        .tree(TreeId.DEVICE)
                        .insert(stripe.deviceId(), DiskType.DEVICE_EXTENT, stripe.offset(), extent);
            }
        }
        next.setDevice(deviceSize, allocatedBytes());
        next.setSystemChunks(map.all());
        transaction
                .tree(TreeId.CHUNK)
                .put(TreeId.DEVICE_ITEMS, DiskType.DEVICE_ITEM, next.deviceId(), next.deviceItem());
        return true;
    }

    void findUnallocated() {
        unallocated = new RangeSet();
        unallocated.add(MIB, Math.max(MIB, deviceSize));
        for (ChunkMap taken : List.of(map, filesystem.chunks())) {
            for (Chunk chunk : taken.all()) {
                for (Chunk.Stripe stripe : chunk.stripes()) {
                    unallocated.remove(stripe.offset(), stripe.offset() + chunk.length());
                }
            }
        }
        usableBytes = 0;
        for (RangeSet.Range gap : unallocated) {
            usableBytes += Math.max(0, (gap.end() & -MIB) - ((gap.start() + MIB - 1) & -MIB));
        }
    }
}
