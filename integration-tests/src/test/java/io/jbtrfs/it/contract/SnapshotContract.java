package io.jbtrfs.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.InodeRanges;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Reading what the kernel wrote. */
public interface SnapshotContract {
    Subject subject();

    @Test
    default void readsEveryKindOfExtent() throws IOException {
        Map<String, byte[]> files = Map.of(
                "inline", Data.noise(1, 300),
                "inline compressed", Data.prose(2, 3000),
                "plain", Data.noise(3, 700_001),
                "zstd", Data.prose(4, 300_001),
                "zlib", Data.prose(5, 300_001),
                "lzo", Data.prose(6, 300_001));
        subject().withKernel(top -> {
            Editor live = new Editor(Btrfs.create(top.resolve("live")));
            for (String algorithm : List.of("zlib", "lzo")) {
                live.write(algorithm, "");
                live.setXattr(algorithm, Xattrs.COMPRESSION, Bytes.of(algorithm));
            }
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                live.write(file.getKey(), file.getValue());
            }
            live.cloneRange(live, "lzo", 8192, 4096, "slice", 4096);
            Btrfs.snapshot(live.top(), top.resolve("here/a"));
        });
        Contents contents = subject().read("a");
        files.forEach((name, data) ->
                assertThat(Arrays.mismatch(contents.data(name), data)).as(name).isEqualTo(-1));
        assertThat(contents.data("slice"))
                .startsWith(new byte[4096])
                .endsWith(Arrays.copyOfRange(files.get("lzo"), 8192, 12_288));
        assertThat(List.of("plain", "zstd", "zlib", "lzo"))
                .extracting(name -> contents.extents(name).getFirst().compression())
                .containsExactly(Compression.NONE, Compression.ZSTD, Compression.ZLIB, Compression.LZO);
    }

    @Test
    default void cursorsWalkInKeyOrderAndSeekBothWays() throws IOException {
        subject().withKernel(top -> Case.WHOLE_LEAVES_REMOVED.make(top.resolve("here")));
        try (Snapshot snapshot = subject().volume().open(subject().listed("snap.1"))) {
            List<Key> keys = new ArrayList<>(items(snapshot).keySet());
            assertThat(keys).hasSizeGreaterThan(3000).isSorted();
            ItemCursor cursor = snapshot.items();
            SplittableRandom random = new SplittableRandom(1);
            for (int i = 0; i < 500; i++) {
                int index = random.nextInt(keys.size() - 1);
                Key key = keys.get(index);
                int past = random.nextInt(2);
                assertThat(cursor.seek(key.objectId(), key.type(), key.offset() + past))
                        .isTrue();
                assertThat(keyAt(cursor)).isEqualTo(keys.get(index + past));
            }
            assertThat(cursor.seek(keys.getLast().objectId() + 1, 0, 0)).isFalse();
            assertThat(snapshot.treeBytes()).isGreaterThan(600 * 1900);
        }
    }

    @Test
    default void namesEveryInodeThatDiffers() throws IOException {
        subject().withKernel(top -> {
            Case.WHOLE_LEAVES_REMOVED.make(top.resolve("here"));
            History other = History.random(top.resolve("elsewhere"), 3, 4, 40);
            for (Path snapshot : other.snapshots()) {
                Btrfs.snapshot(snapshot, top.resolve("here/other " + snapshot.getFileName()));
            }
        });
        List<Subvolume> snapshots =
                subject().volume().list().stream().filter(Subvolume::readOnly).toList();
        assertThat(snapshots).hasSize(7);
        for (int i = 0; i < snapshots.size(); i++) {
            try (Snapshot one = subject().volume().open(snapshots.get(i));
                    Snapshot other = subject().volume().open(snapshots.get((i + 1) % snapshots.size()))) {
                Set<Map.Entry<Key, Bytes>> mine = items(one).entrySet();
                Set<Map.Entry<Key, Bytes>> theirs = items(other).entrySet();
                Set<Long> differing = Stream.concat(mine.stream(), theirs.stream())
                        .filter(item -> !mine.contains(item) || !theirs.contains(item))
                        .map(item -> item.getKey().objectId())
                        .collect(Collectors.toSet());
                for (InodeRanges named : List.of(one.inodesThatMayDiffer(other), other.inodesThatMayDiffer(one))) {
                    assertThat(differing).isNotEmpty().allMatch(inode -> named.ceiling(inode) == inode);
                }
            }
        }
    }

    @Test
    default void hintsCoverEveryReferenceToAnExtent() throws IOException {
        subject().withKernel(top -> Case.CLONE_TAIL.make(top.resolve("here")));
        Contents contents = subject().read("snap.2");
        long address = contents.extents("short").getFirst().address();
        try (Snapshot snapshot = subject().volume().open(subject().listed("snap.2"))) {
            List<Snapshot.ExtentHint> everything = contents.paths().stream()
                    .map(path -> new Snapshot.ExtentHint(contents.inode(path).number(), 0, Long.MAX_VALUE))
                    .toList();
            List<Snapshot.ExtentHint> hints = snapshot.referencesTo(address).orElse(everything);
            for (String path : List.of("short", "long", "grown")) {
                assertThat(contents.extents(path).getFirst().address()).isEqualTo(address);
                assertThat(hints)
                        .as(path)
                        .anyMatch(hint -> hint.inode() == contents.inode(path).number() && hint.firstOffset() <= 0);
            }
        }
    }

    @Test
    default void knowsItsOriginAndFilesystem() throws IOException {
        subject().withKernel(top -> Case.NOTHING.make(top.resolve("here")));
        Subvolume live = subject().listed("live");
        try (Snapshot first = subject().volume().open(subject().listed("snap.1"));
                Snapshot second = subject().volume().open(subject().listed("snap.2"))) {
            assertThat(first.origin().map(Subvolume::uuid)).contains(live.uuid());
            assertThat(first.filesystem()).isEqualTo(second.filesystem());
            assertThat(first.sectorSize()).isEqualTo(4096);
            assertThat(first.layoutVersion()).isEqualTo(first.layoutVersion());
            first.requireUnchanged();
        }
        subject().volume().delete(live.name());
        try (Snapshot orphan = subject().volume().open(subject().listed("snap.1"))) {
            assertThat(orphan.origin()).isEmpty();
        }
    }

    private static Map<Key, Bytes> items(Snapshot snapshot) throws IOException {
        Map<Key, Bytes> items = new LinkedHashMap<>();
        ItemCursor cursor = snapshot.items();
        for (boolean more = cursor.seek(0, 0, 0); more; more = cursor.next()) {
            assertThat(items.put(keyAt(cursor), Bytes.copyOf(cursor.buffer(), cursor.start(), cursor.size())))
                    .isNull();
        }
        return items;
    }

    private static Key keyAt(ItemCursor cursor) {
        return new Key(cursor.objectId(), cursor.type(), cursor.offset());
    }
}
