package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.image.cow.ImageFullException;
import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.files.IllegalChangeException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.FileLayout;
import io.jbtrfs.model.Inode;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The writer at the edges of the format and of its space. */
final class WriterLimitsTest {
    private static final BytePath FILE = BytePath.of(Name.of("file"));

    @TempDir
    Path scratch;

    @Test
    void aFullImageCanStillDeleteAndGivesItsChunksToEitherKind() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            // Files of 2000 bytes lie in tree blocks, and the others in data chunks.
            for (int size : new int[] {100_000, 2000, 100_000}) {
                long stored = fill(volume, size);
                assertThat(stored).as("files of %d bytes", size).isGreaterThan(size > 2000 ? 30 << 20 : 8 << 20);
                StockCheck.assertClean(device, scratch);
                for (Subvolume subvolume : volume.list()) {
                    volume.delete(subvolume.name());
                }
                assertThat(device.pages()).hasSizeLessThan(1000);
            }
        }
        StockCheck.assertClean(device, scratch);
    }

    private static long fill(Volume volume, int size) throws IOException {
        int files = (2 << 20) / size;
        for (int round = 0; ; round++) {
            try (Draft draft = volume.begin(Chain.identity(Name.of("s" + round)), null)) {
                for (int i = 0; i < files; i++) {
                    BytePath path = BytePath.of(Name.of("f" + i));
                    draft.createFile(path);
                    draft.write(path, 0, ByteBuffer.allocate(size));
                }
                draft.publish();
            } catch (ImageFullException e) {
                assertThat(volume.list()).hasSize(round);
                return (long) round * files * size;
            }
        }
    }

    @Test
    void referencesAndLinksOverflowIntoItemsOfTheirOwn() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            try (Draft draft = volume.begin(Chain.identity(Name.of("a")), null)) {
                draft.createFile(FILE);
                draft.write(FILE, 0, ByteBuffer.allocate(4096));
                for (int i = 1; i < 1500; i++) {
                    draft.cloneRange(FILE, i * 4096L, 4096, new Draft.CloneSource(null, FILE, 0));
                    draft.link(BytePath.of(Name.of("link " + i)), FILE);
                }
                draft.publish();
            }
            try (Draft draft =
                    volume.begin(Chain.identity(Name.of("b")), volume.list().getFirst())) {
                for (int i = 1; i < 1500; i += 3) {
                    draft.punchHole(FILE, i * 4096L, 4096);
                    draft.unlink(BytePath.of(Name.of("link " + i)));
                }
                draft.publish();
            }
            StockCheck.assertClean(device, scratch);
            volume.delete(Name.of("a"));
            try (Snapshot snapshot = volume.open(volume.list().getFirst())) {
                assertThat(Inode.require(snapshot.items(), 257).links()).hasSize(1000);
            }
        }
        StockCheck.assertClean(device, scratch);
    }

    @Test
    void theLargestFileAndRefusedChangesLeaveAValidTree() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            try (Draft draft = volume.begin(Chain.identity(Name.of("a")), null)) {
                draft.createFile(FILE);
                draft.write(FILE, 0, Bytes.of("start").asBuffer());
                draft.write(FILE, Long.MAX_VALUE - 5000, ByteBuffer.wrap(new byte[5000]));
                draft.write(FILE, Long.MAX_VALUE - 3, Bytes.of("end").asBuffer());
                draft.punchHole(FILE, Long.MAX_VALUE - 2, 2);
                draft.truncate(FILE, Long.MAX_VALUE - 1);
                Bytes large = Bytes.copyOf(new byte[4000]);
                for (Bytes name : List.of(
                        Bytes.of("user.large"),
                        Bytes.of("other.x"),
                        Xattrs.ACCESS_ACL,
                        Xattrs.CAPABILITY,
                        Xattrs.COMPRESSION)) {
                    assertThatThrownBy(() -> draft.setXattr(FILE, name, large))
                            .isInstanceOf(IllegalChangeException.class);
                }
                assertThatThrownBy(() -> draft.createSymlink(BytePath.of(Name.of("link")), Bytes.of("x".repeat(4000))))
                        .isInstanceOf(IllegalChangeException.class);
                assertThat(draft.writeEncoded(
                                FILE, 0, new EncodedRange(Encoding.ZSTD, 8192, 0, 100), ByteBuffer.allocate(10)))
                        .isFalse();
                assertThat(draft.writeEncoded(
                                FILE, 0, new EncodedRange(Encoding.ZSTD, 8192, 0, 8192), ByteBuffer.allocate(8192)))
                        .isFalse();
                draft.publish();
            }
            try (Snapshot snapshot = volume.open(volume.list().getFirst());
                    ExtentReader reader = snapshot.openReader()) {
                assertThat(Inode.require(snapshot.items(), 257).item().size()).isEqualTo(Long.MAX_VALUE - 1);
                ByteBuffer end = ByteBuffer.allocate(2);
                FileExtent last = new FileLayout(snapshot.items(), 257).at(Long.MAX_VALUE - 3);
                reader.readDecoded(257, (FileExtent.Regular) last, Long.MAX_VALUE - 3, end);
                assertThat(end.array()).containsExactly('e', 0);
            }
        }
        StockCheck.assertClean(device, scratch);
    }

    @Test
    void twoDraftsCanTakeTurns() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            try (Draft kept = volume.begin(Chain.identity(Name.of("kept")), null)) {
                kept.createFile(FILE);
                kept.write(FILE, 0, ByteBuffer.allocate(5000));
                try (Draft dropped = volume.begin(Chain.identity(Name.of("dropped")), null)) {
                    dropped.createFile(FILE);
                    dropped.write(FILE, 0, ByteBuffer.allocate(2 << 20));
                    kept.write(FILE, 5000, ByteBuffer.allocate(5000));
                }
                StockCheck.assertClean(device, scratch);
                kept.publish();
            }
            try (Snapshot snapshot = image.snapshot(BytePath.of(Name.of("kept")))) {
                assertThat(Chain.read(snapshot)).isEqualTo(Map.of(FILE.bytes(), Bytes.copyOf(new byte[10_000])));
            }
        }
    }
}
