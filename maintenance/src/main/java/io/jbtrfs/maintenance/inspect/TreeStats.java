package io.jbtrfs.maintenance.inspect;

import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.ItemType;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Measures how large a tree is, and how scattered: a seek is a step between siblings that are not neighbours on disk.
 */
public final class TreeStats {
    private final Filesystem filesystem;
    private final long[] blocksOnLevel;
    private final SortedMap<Long, Long> seeks = new TreeMap<>();
    private final LongSummaryStatistics clusters = new LongSummaryStatistics();
    private long inlineBytes;
    private long forwardSeeks;
    private long lowest;
    private long highest;
    private Duration readTime = Duration.ZERO;

    /** The seeks whose lengths lie in a range. */
    public record SeekRange(long shortest, long longest, long count) {}

    private TreeStats(Filesystem filesystem, TreeBlock root) {
        this.filesystem = filesystem;
        this.blocksOnLevel = new long[root.level() + 1];
        this.lowest = root.address();
        this.highest = root.address();
    }

    public static TreeStats of(ImageDisk disk, long tree) throws IOException {
        Filesystem filesystem = disk.filesystem();
        TreeBlock root = filesystem.block(
                tree == TreeId.ROOT
                        ? filesystem.superblock().rootTree()
                        : filesystem.requireRoot(tree).pointer());
        TreeStats stats = new TreeStats(filesystem, root);
        long start = System.nanoTime();
        stats.visit(root);
        stats.readTime = Duration.ofNanos(System.nanoTime() - start);
        return stats;
    }

    private void visit(TreeBlock block) throws IOException {
        blocksOnLevel[block.level()]++;
        lowest = Math.min(lowest, block.address());
        highest = Math.max(highest, block.address());
        if (block.level() == 0) {
            TreeCursor item = new TreeCursor(filesystem, block);
            for (boolean more = item.seek(0, 0, 0); more; more = item.next()) {
                if (item.type() == ItemType.EXTENT_DATA && FileExtent.read(item) instanceof FileExtent.Inline inline) {
                    inlineBytes += inline.stored().length();
                }
            }
            return;
        }
        long previous = block.address();
        long run = 1;
        for (int slot = 0; slot < block.count(); slot++) {
            visit(filesystem.child(block, slot));
            long step = block.childAddress(slot) - previous - filesystem.nodeSize();
            if (step != 0) {
                seeks.merge(Math.abs(step), 1L, Long::sum);
                forwardSeeks += step > 0 ? 1 : 0;
                if (run > 1) {
                    clusters.accept(run * filesystem.nodeSize());
                }
            }
            run = step == 0 ? run + 1 : 1;
            previous = block.childAddress(slot);
        }
    }

    /** From the leaves up. */
    public List<Long> blocksOnLevels() {
        return Arrays.stream(blocksOnLevel).boxed().toList();
    }

    public long blocks() {
        return Arrays.stream(blocksOnLevel).sum();
    }

    public long bytes() {
        return blocks() * filesystem.nodeSize();
    }

    public long inlineBytes() {
        return inlineBytes;
    }

    public long seeks() {
        return seeks.values().stream().mapToLong(Long::longValue).sum();
    }

    public long forwardSeeks() {
        return forwardSeeks;
    }

    public long averageSeek() {
        return seeks.entrySet().stream()
                        .mapToLong(seek -> seek.getKey() * seek.getValue())
                        .sum()
                / Math.max(1, seeks());
    }

    /** Each but the last has at least 15% of the seeks. Empty if there are fewer than 20. */
    public List<SeekRange> histogram() {
        long enough = 3 * (seeks() / 20);
        List<SeekRange> buckets = new ArrayList<>();
        seeks.forEach((length, count) -> {
            SeekRange open = buckets.isEmpty() || buckets.getLast().count >= enough
                    ? new SeekRange(length, length, 0)
                    : buckets.removeLast();
            buckets.add(new SeekRange(open.shortest, length, open.count + count));
        });
        return enough == 0 ? List.of() : buckets;
    }

    /** Runs of neighbours that end in a seek. A tree without any counts as one. */
    public long clusters() {
        return Math.max(1, clusters.getCount());
    }

    public long averageCluster() {
        return clusters.getSum() / clusters();
    }

    public long smallestCluster() {
        return clusters.getCount() == 0 ? 0 : clusters.getMin();
    }

    public long largestCluster() {
        return Math.max(filesystem.nodeSize(), clusters.getMax());
    }

    public long spread() {
        return highest - lowest;
    }

    public Duration readTime() {
        return readTime;
    }
}
