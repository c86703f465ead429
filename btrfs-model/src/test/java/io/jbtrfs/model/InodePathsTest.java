package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class InodePathsTest {
    private static final long TOP_LEVEL = 5;
    private static final long TOP = 256;

    private final Map<Long, MemoryItems> trees = new TreeMap<>();
    private final InodePaths paths = new InodePaths() {
        @Override
        protected ItemCursor tree(long id) {
            return items(id);
        }

        @Override
        protected IOException loopOrTooLong() {
            return new DamagedException("loop");
        }
    };

    @Test
    void aPathRunsThroughDirectoriesAndNestedSubvolumes() throws IOException {
        directory(TOP_LEVEL, 257, TOP, "pool");
        subvolume(300, TOP_LEVEL, 257, "home");
        subvolume(301, 300, TOP, "ann");
        directory(301, 257, TOP, "a");
        directory(301, 258, 257, "b");

        assertThat(paths.fromTopLevel(301, 258).orElseThrow()).hasToString("pool/home/ann/a/b");
        assertThat(paths.fromTopLevel(300, TOP).orElseThrow()).hasToString("pool/home");
        assertThat(paths.fromTopLevel(TOP_LEVEL, TOP)).contains(BytePath.TOP);
    }

    @Test
    void thereIsNoPathBelowWhatHasNoName() throws IOException {
        subvolume(301, 300, TOP, "in-a-deleted-subvolume");
        subvolume(302, TOP_LEVEL, 999, "in-a-missing-directory");
        directory(TOP_LEVEL, 257, 999, "orphan");

        assertThat(paths.fromTopLevel(301, TOP)).isEmpty();
        assertThat(paths.fromTopLevel(302, TOP)).isEmpty();
        assertThat(paths.fromTopLevel(TOP_LEVEL, 257)).isEmpty();
    }

    @Test
    void loopsAreRefused() {
        directory(TOP_LEVEL, 257, 258, "a");
        directory(TOP_LEVEL, 258, 257, "b");
        subvolume(300, 300, TOP, "x".repeat(255));

        assertThatThrownBy(() -> paths.fromTopLevel(TOP_LEVEL, 257)).hasMessage("loop");
        assertThatThrownBy(() -> paths.fromTopLevel(300, TOP)).hasMessage("loop");
    }

    @Test
    void theLongestPathIsGivenAndALongerOneRefused() throws IOException {
        for (long depth = 1; depth <= 257; depth++) {
            directory(TOP_LEVEL, TOP + depth, TOP + depth - 1, "x".repeat(255));
        }

        assertThat(paths.fromTopLevel(TOP_LEVEL, TOP + 256)
                        .orElseThrow()
                        .bytes()
                        .length())
                .isEqualTo(BytePath.MAX_LENGTH);
        assertThatThrownBy(() -> paths.fromTopLevel(TOP_LEVEL, TOP + 257)).hasMessage("loop");
    }

    private MemoryItems items(long tree) {
        return trees.computeIfAbsent(tree, _ -> new MemoryItems());
    }

    private void subvolume(long id, long parent, long directory, String name) {
        items(ObjectId.ROOT_TREE)
                .put(id, ItemType.ROOT_BACKREF, parent, new RootLink(parent, id, directory, 2, Name.of(name)).encode());
    }

    private void directory(long tree, long number, long parent, String name) {
        byte[] inode = new byte[InodeItem.SIZE];
        LittleEndian.put32(inode, InodeLayout.LINKS, 1);
        LittleEndian.put32(inode, InodeLayout.MODE, FileType.DIRECTORY.modeBits());
        items(tree).put(number, ItemType.INODE_ITEM, 0, inode);
        byte[] reference = Bytes.copyOf(new byte[10]).concat(Bytes.of(name)).toArray();
        LittleEndian.put16(reference, 8, name.length());
        items(tree).put(number, ItemType.INODE_REF, parent, reference);
    }
}
