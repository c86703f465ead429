package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.image.cow.Transaction;
import io.jbtrfs.image.cow.Tree;
import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.TreeBlock;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.ObjectId;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The writer's B-tree against a sorted map. */
final class TreeTest {
    private static final int TYPE = ItemType.XATTR_ITEM;
    private static final long OBJECT = 1000;

    @Test
    void behavesLikeASortedMapThroughSplitsMergesSpillsAndCommits() throws IOException {
        for (long seed = 1; seed <= 3; seed++) {
            Random random = new Random(seed);
            Filesystem filesystem = new Filesystem(List.of(MemoryDevice.formatted(256 << 20)));
            TreeMap<Long, Bytes> model = new TreeMap<>();
            try (Transaction transaction = new Transaction(filesystem, Chain.TIGHT)) {
                Tree tree = transaction.tree(ObjectId.TOP_LEVEL_SUBVOLUME);
                long key = 0;
                for (int step = 0; step < 12_000 || !model.isEmpty(); step++) {
                    key = Math.floorMod(
                            random.nextInt(20) == 0 ? random.nextLong() : key + step / 500 % 3 - 1, 1_000_000L);
                    if (step < 12_000 && (random.nextInt(4) > 0 || model.isEmpty())) {
                        byte[] body =
                                new byte[random.nextInt(random.nextInt(8) == 0 ? transaction.largestItem() + 1 : 200)];
                        random.nextBytes(body);
                        assertThat(tree.put(OBJECT, TYPE, key, body))
                                .isEqualTo(model.put(key, Bytes.copyOf(body)) != null);
                    } else {
                        long victim = Objects.requireNonNullElse(model.ceilingKey(key), model.firstKey());
                        tree.remove(OBJECT, TYPE, victim);
                        model.remove(victim);
                    }
                    transaction.relieve();
                    if (step % 2000 == 0) {
                        transaction.commit();
                        assertThat(contents(filesystem.cursor(tree.id())))
                                .as("seed %d", seed)
                                .isEqualTo(model);
                    }
                    if (step == 12_000) {
                        assertThat(tree.item().pointer().level()).isEqualTo(2);
                    }
                }
                assertThat(tree.item().treeBytes()).as("seed %d", seed).isEqualTo(MemoryDevice.PAGE);
            }
        }
    }

    @Test
    void ascendingKeysFillTheirLeavesAndDescendingOnesHalfOfThem() throws IOException {
        assertThat(fill(1)).isGreaterThan(0.9);
        assertThat(fill(-1)).isGreaterThan(0.45);
    }

    /** The share of the tree that items take, when they go in before the items that it has. */
    private static double fill(int direction) throws IOException {
        Filesystem filesystem = new Filesystem(List.of(MemoryDevice.formatted(64 << 20)));
        try (Transaction transaction = new Transaction(filesystem, WriteLimits.DEFAULT)) {
            Tree tree = transaction.tree(ObjectId.TOP_LEVEL_SUBVOLUME);
            tree.insert(OBJECT + 1, TYPE, 0, new byte[75]);
            for (long i = 0; i < 10_000; i++) {
                tree.insert(OBJECT, TYPE, 10_000 + direction * i, new byte[75]);
            }
            return 10_000.0 * (75 + TreeBlock.ITEM_SIZE) / (double) tree.item().treeBytes();
        }
    }

    private static Map<Long, Bytes> contents(TreeCursor cursor) throws IOException {
        Map<Long, Bytes> items = new TreeMap<>();
        for (boolean more = cursor.first(OBJECT, TYPE); more; more = cursor.nextOfKind()) {
            items.put(cursor.offset(), Bytes.copyOf(cursor.body()));
        }
        return items;
    }
}
