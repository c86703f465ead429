package io.jbtrfs.kernel.draft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.kernel.ioctl.MemoryTreeSearch;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpectedExtentsTest {
    private static final long FILE = 257;
    private static final long CREATED = 10;

    /** 10,000 bytes take three sectors, and end inside the last. */
    private static final EncodedRange RANGE = new EncodedRange(Encoding.ZSTD, 12_288, 0, 10_000);

    private final NavigableMap<Key, byte[]> tree = new TreeMap<>();
    private int syncs;

    private final ExpectedExtents expected = new ExpectedExtents(null, 4096) {
        @Override
        Subvolume describeDraft() {
            return new Subvolume(
                    HostPath.of("draft"),
                    Name.of("draft"),
                    300,
                    new UUID(1, 1),
                    new UUID(2, 2),
                    false,
                    CREATED,
                    CREATED,
                    CREATED,
                    Timestamp.ZERO,
                    null);
        }

        @Override
        ItemCursor items(Subvolume subvolume) {
            return new MemoryTreeSearch(tree);
        }

        @Override
        void sync() {
            syncs++;
        }
    };

    @Test
    void aWriteWhoseExtentIsInTheTreeHasArrived() throws IOException {
        expected.add(FILE, 0, RANGE, 100);
        assertThat(expected.isEmpty()).isFalse();
        tree.put(new Key(FILE, ItemType.EXTENT_DATA, 0), extent(CREATED + 1, 3, 4096, 12_288));

        expected.requireAll();
        assertThat(expected.isEmpty()).isTrue();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "the parent's extent,257,0,10,3,4096,12288",
        "another file's,258,0,11,3,4096,12288",
        "a later one,257,4096,11,3,4096,12288",
        "an uncompressed one,257,0,11,0,12288,12288",
        "one of another stored size,257,0,11,3,8192,12288",
        "a shorter one,257,0,11,3,4096,8192"
    })
    void noOtherExtentPassesForIt(
            String what, long inode, long offset, long generation, int compression, long stored, long length)
            throws IOException {
        expected.add(FILE, 0, RANGE, 100);
        tree.put(new Key(inode, ItemType.EXTENT_DATA, offset), extent(generation, compression, stored, length));

        assertThatThrownBy(expected::requireAll).as(what).hasMessageContaining("has lost 1 write of");
        assertThatThrownBy(expected::requireAll).as("a second try").hasMessageContaining("has lost 1 write of");
    }

    @Test
    void onlyAChangeThatMayReplaceTheExtentWaitsForIt() throws IOException {
        expected.add(FILE, 0, new EncodedRange(Encoding.ZSTD, 8192, 0, 8192), 100);

        expected.requireThoseChangedBy(FILE + 1, 0, 8192);
        expected.requireThoseChangedBy(FILE, 8192, 12_288);
        assertThat(syncs).isZero();
        assertThatThrownBy(() -> expected.requireThoseChangedBy(FILE, 8191, 8192))
                .hasMessageContaining("has lost");
        assertThat(syncs).isOne();
    }

    @Test
    void growingAFileWaitsForItsLastPartlyFilledSector() throws IOException {
        expected.add(FILE, 0, RANGE, 100);

        assertThatThrownBy(() -> expected.requireThoseChangedBy(FILE, 65_536, 70_000))
                .hasMessageContaining("has lost");
    }

    private static byte[] extent(long generation, int compression, long stored, long length) {
        ByteBuffer item = ByteBuffer.allocate(53).order(ByteOrder.LITTLE_ENDIAN);
        item.putLong(generation).putLong(12_288).putInt(compression).put((byte) 1);
        return item.putLong(1 << 20).putLong(stored).putLong(0).putLong(length).array();
    }
}
