package io.jbtrfs.maintenance.scrub;

import io.jbtrfs.image.disk.BlockPointer;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.ExtentItem;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.kernel.admin.ScrubCounter;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.Profile;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/**
 * Scrubs an unmounted filesystem. Like the kernel it follows the extent tree, which lists each block once however many
 * snapshots share it, in the order of the disk, and leaves out what a half-deleted subvolume no longer owns.
 */
final class ImageScrub {
    private final ImageDisk disk;
    private final Filesystem filesystem;
    private final ScrubListener listener;
    private final ScrubbedDevices devices;
    private final DataScrub data;
    private final byte[] block;
    private final byte[] goodBlock;
    private final Set<Long> lostBlocks = new TreeSet<>();
    private long lastHeard = System.nanoTime();

    ImageScrub(ImageDisk disk, boolean readOnly, ScrubListener listener) throws IOException {
        this.disk = disk;
        this.filesystem = disk.filesystem();
        this.listener = listener;
        this.devices = new ScrubbedDevices(disk, readOnly, listener);
        this.data = new DataScrub(filesystem, devices);
        this.block = new byte[filesystem.nodeSize()];
        this.goodBlock = new byte[block.length];
    }

    ScrubResult run() throws IOException {
        long started = Scrubs.now();
        if (filesystem.chunks().all().stream()
                .anyMatch(chunk -> Profile.of(chunk.flags()).hasParity())) {
            listener.warn("the RAID5 or RAID6 parity of '" + disk.path()
                    + "' is neither checked nor used; scrub it mounted for that");
        }
        devices.checkSuperblocks();
        BlockPointer extents = filesystem.requireRoot(TreeId.EXTENT).pointer();
        new BlockWalk(filesystem, (pointer, _) -> missed(pointer)).leaves(extents, this::checkExtentsIn);
        devices.flush();
        if (filesystem.wasChangedBehindOurBack()) {
            throw new IOException("'" + disk.path() + "' was changed during the scrub; scrub it where it is mounted");
        }
        List<DeviceScrub> scrubs = devices.results(started, Scrubs.now() - started);
        try {
            ScrubRecords.of(disk.uuid()).update(scrubs);
        } catch (IOException e) {
            listener.warn(String.valueOf(e.getMessage()));
        }
        return new ScrubResult(scrubs, new ImageDamage(disk, listener).name(data.lost(), lostBlocks), null);
    }

    /** A block of the extent tree itself, whose own item may be in the part that is lost. */
    private void missed(BlockPointer pointer) throws IOException {
        listener.warn(
                "block " + pointer.address() + " of the extent tree is lost, so what it lists has not been checked");
        if (lostBlocks.add(pointer.address())) {
            devices.count(
                    filesystem.chunks().containing(pointer.address()),
                    0,
                    pointer.address(),
                    ScrubCounter.UNCORRECTABLE_ERRORS,
                    1);
        }
    }

    private void checkExtentsIn(TreeBlock leaf) throws IOException {
        TreeCursor item = new TreeCursor(filesystem, leaf);
        for (int slot = 0; slot < leaf.count(); slot++) {
            if (leaf.type(slot) != DiskType.EXTENT_ITEM && leaf.type(slot) != DiskType.METADATA_ITEM) {
                continue;
            }
            long address = leaf.objectId(slot);
            ExtentItem extent = Objects.requireNonNull(ExtentItem.find(item, address));
            Chunk chunk = filesystem.chunks().containing(address);
            if (!extent.isData()) {
                checkBlock(chunk, new BlockPointer(address, extent.level(), extent.generation()));
                tellListener();
                continue;
            }
            long length = leaf.offset(slot);
            if (length <= 0 || length > chunk.end() - address || (address | length) % filesystem.sectorSize() != 0) {
                throw filesystem.damaged("the extent at " + address + " has the impossible size " + length);
            }
            for (long at = address; at < address + length; ) {
                at += data.check(chunk, address, at, address + length - at);
                tellListener();
            }
        }
    }

    private void checkBlock(Chunk chunk, BlockPointer pointer) throws IOException {
        Map<Integer, ScrubCounter> bad = new TreeMap<>();
        for (int copy = 0; copy < chunk.copies(); copy++) {
            devices.count(chunk, copy, pointer.address(), ScrubCounter.TREE_EXTENTS_SCRUBBED, 1);
            devices.count(chunk, copy, pointer.address(), ScrubCounter.TREE_BYTES_SCRUBBED, block.length);
            try {
                filesystem.readBlockCopy(chunk, copy, pointer, block);
                System.arraycopy(block, 0, goodBlock, 0, block.length);
            } catch (IOException e) {
                bad.put(copy, e instanceof DamagedException ? ScrubCounter.VERIFY_ERRORS : ScrubCounter.READ_ERRORS);
            }
        }
        boolean lost = bad.size() == chunk.copies();
        if (!lost || lostBlocks.add(pointer.address())) {
            devices.repair(chunk, pointer.address(), bad, lost ? null : ByteBuffer.wrap(goodBlock));
        }
    }

    private void tellListener() throws IOException {
        if (System.nanoTime() - lastHeard > TimeUnit.SECONDS.toNanos(1)) {
            lastHeard = System.nanoTime();
            listener.working();
        }
    }
}
