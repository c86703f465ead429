package io.jbtrfs.image.cow;

import static io.jbtrfs.model.LittleEndian.i64;

import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Feature;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a filesystem is one that the writer keeps valid. */
public final class WritePolicy {
    private static final Set<Feature> WRITABLE = EnumSet.of(
            Feature.MIXED_BACKREF,
            Feature.DEFAULT_SUBVOL,
            Feature.MIXED_GROUPS,
            Feature.COMPRESS_LZO,
            Feature.COMPRESS_ZSTD,
            Feature.BIG_METADATA,
            Feature.EXTENDED_IREF,
            Feature.SKINNY_METADATA,
            Feature.NO_HOLES,
            Feature.METADATA_UUID,
            Feature.FREE_SPACE_TREE,
            Feature.FREE_SPACE_TREE_VALID,
            Feature.VERITY,
            Feature.BLOCK_GROUP_TREE);

    private static final String MOUNT_INSTEAD = "; mount it and write there instead";

    private WritePolicy() {}

    public static void requireWritable(Filesystem filesystem) throws IOException {
        String obstacle = inSuperblock(filesystem.superblock());
        obstacle = obstacle != null ? obstacle : inTrees(filesystem);
        if (obstacle != null) {
            throw new IOException("cannot write to '" + filesystem.path() + "': " + obstacle);
        }
    }

    private static @Nullable String inSuperblock(Superblock superblock) {
        if (superblock.hasLog()) {
            return "it has a log to replay; mount and unmount it once";
        }
        if (superblock.deviceCount() != 1) {
            return "it has " + superblock.deviceCount() + " devices, and jbtrfs writes to only one" + MOUNT_INSTEAD;
        }
        Optional<String> unknown = superblock.featureOutside(WRITABLE, true);
        if (unknown.isPresent()) {
            return "it has the feature " + unknown.get() + ", which jbtrfs does not write" + MOUNT_INSTEAD;
        }
        for (Feature needed : List.of(Feature.MIXED_BACKREF, Feature.SKINNY_METADATA)) {
            if (!superblock.has(needed)) {
                return "it lacks the feature " + needed.label() + MOUNT_INSTEAD;
            }
        }
        if (superblock.has(Feature.FREE_SPACE_TREE) && !superblock.has(Feature.FREE_SPACE_TREE_VALID)) {
            return "its free space tree is out of date; mount and unmount it once";
        }
        if (superblock.stateFlags() != 0) {
            return "it is marked as a seed, a dump, failed or half converted (superblock flags 0x"
                    + Long.toHexString(superblock.stateFlags()) + ")";
        }
        return null;
    }

    private static @Nullable String inTrees(Filesystem filesystem) throws IOException {
        long size = filesystem.superblock().deviceSize();
        if (filesystem.device().size() < size) {
            return "it is cut short, to " + filesystem.device().size() + " of its " + size + " bytes";
        }
        RangeSet taken = new RangeSet();
        for (Chunk chunk : filesystem.chunks().all()) {
            if (chunk.profile() != 0 && chunk.profile() != Chunk.DUP) {
                return "it has a RAID profile, and jbtrfs writes only SINGLE and DUP" + MOUNT_INSTEAD;
            }
            for (Chunk.Stripe stripe : chunk.stripes()) {
                long start = stripe.offset();
                if (start < 0 || start > size - chunk.length() || taken.overlaps(start, start + chunk.length())) {
                    throw filesystem.damaged(
                            "the chunk at " + chunk.start() + " lies outside the device, or on another");
                }
                taken.add(start, start + chunk.length());
            }
        }
        if (filesystem.root(TreeId.QUOTA).isPresent()) {
            return "it has quota groups, which jbtrfs does not keep up to date; disable them, or"
                    + MOUNT_INSTEAD.substring(1);
        }
        TreeCursor roots = filesystem.cursor(TreeId.ROOT);
        if (roots.first(TreeId.RELOCATION, ItemType.ROOT_ITEM)
                || roots.first(TreeId.BALANCE_ITEMS, DiskType.BALANCE_ITEM)) {
            return "a balance was interrupted; mount it, and let that finish or cancel it";
        }
        TreeCursor replace = filesystem.cursor(TreeId.DEVICE);
        if (replace.find(0, DiskType.DEVICE_REPLACE, 0)) {
            replace.requireSize(40);
            long state = i64(replace.buffer(), replace.start() + 32);
            long started = 1;
            long suspended = 4;
            if (state == started || state == suspended) {
                return "a device is being replaced; mount it, and let that finish";
            }
        }
        return null;
    }
}
