package io.jbtrfs.it.contract;

import static io.jbtrfs.it.contract.Subject.path;
import static io.jbtrfs.it.contract.Subject.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Compression;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.ExtentReader;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.TreeMismatchException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A draft's file contents. */
public interface DraftDataContract {
    Subject subject();

    @Test
    default void dataOperationsActAsOnAByteArray() throws IOException {
        Map<String, byte[]> expected = new TreeMap<>();
        Contents result = subject().publish("a", draft -> {
            for (long seed : Soak.seeds(20, 500).toArray()) {
                expected.put("seed " + seed, scribble(draft, path("seed " + seed), new SplittableRandom(seed)));
            }
        });
        expected.forEach((name, bytes) ->
                assertThat(Arrays.mismatch(result.data(name), bytes)).as(name).isEqualTo(-1));
    }

    private static byte[] scribble(Draft draft, BytePath file, SplittableRandom random) throws IOException {
        draft.createFile(file);
        byte[] model = new byte[0];
        for (int step = 0; step < 12; step++) {
            int offset = random.nextInt(6) * 4096 + (random.nextBoolean() ? 0 : random.nextInt(4096));
            int length = random.nextBoolean() ? 4096 * random.nextInt(1, 4) : random.nextInt(1, 9000);
            byte[] grown = Arrays.copyOf(model, Math.max(model.length, offset + length));
            switch (random.nextInt(6)) {
                case 0 -> {
                    draft.truncate(file, offset);
                    model = Arrays.copyOf(model, offset);
                }
                case 1 -> {
                    draft.punchHole(file, offset, length);
                    Arrays.fill(
                            model, Math.min(offset, model.length), Math.min(offset + length, model.length), (byte) 0);
                }
                case 2 -> {
                    boolean keepSize = random.nextBoolean();
                    draft.preallocate(file, offset, length, keepSize);
                    model = keepSize ? model : grown;
                }
                default -> {
                    byte[] data = Data.noise(random.nextLong(), length);
                    draft.write(file, offset, ByteBuffer.wrap(data));
                    System.arraycopy(data, 0, grown, offset, length);
                    model = grown;
                }
            }
        }
        return model;
    }

    @Test
    default void punchingFreesWholeSectors() throws IOException {
        Contents result = subject().publish("a", draft -> {
            put(draft, "file", Data.noise(1, 10 * 4096));
            draft.punchHole(path("file"), 100, 4 * 4096);
            draft.truncate(path("file"), 1 << 20);
        });
        assertThat(result.dataBytes("file")).isEqualTo(7 * 4096);
    }

    @Test
    default void storesAnEncodedExtentAsItIsOrDeclines() throws IOException {
        byte[] plain = Data.prose(1, 65_536);
        EncodedRange middle = new EncodedRange(Encoding.ZSTD, plain.length, 8192, 20_001);
        try (ExtentCodec codec = new ExtentCodec()) {
            ByteBuffer frame = codec.compressZstd(ByteBuffer.wrap(plain), 4096).orElseThrow();
            Contents result = subject().publish("a", draft -> {
                draft.createFile(path("file"));
                assertThat(draft.writeEncoded(path("file"), 4096, middle, frame.duplicate()))
                        .isTrue();
                draft.createFile(path("declined"));
                EncodedRange foreign = new EncodedRange(Encoding.LZO_64K, plain.length, 0, plain.length);
                assertThat(draft.writeEncoded(path("declined"), 0, foreign, frame.duplicate()))
                        .isFalse();
                draft.setFlags(path("declined"), InodeFlags.NODATACOW, InodeFlags.NODATACOW);
                assertThat(draft.writeEncoded(path("declined"), 0, middle, frame.duplicate()))
                        .isFalse();
            });
            assertThat(result.data("file"))
                    .hasSize(4096 + 20_001)
                    .endsWith(Arrays.copyOfRange(plain, 8192, 8192 + 20_001));
            assertThat(result.data("declined")).isEmpty();
            FileExtent.Regular extent = result.extents("file").getFirst();
            assertThat(extent.compression()).isEqualTo(Compression.ZSTD);
            try (Snapshot snapshot = subject().volume().open(subject().listed("a"));
                    ExtentReader reader = snapshot.openReader()) {
                ByteBuffer stored = ByteBuffer.allocateDirect((int) extent.storedSize());
                reader.readStored(result.inode("file").number(), extent, stored);
                assertThat(stored.slice(0, frame.remaining())).isEqualTo(frame);
            }
        }
    }

    @Test
    default void clonesShareWithTheDraftAndWithOtherSnapshots() throws IOException {
        byte[] data = Data.noise(1, 50_001);
        Contents source = subject().publish("a", draft -> put(draft, "file", data));
        Subvolume found = subject().volume().find(Subject.identity("a").uuid()).getFirst();
        Contents result = subject().publish("b", draft -> {
            draft.createFile(path("whole"));
            draft.cloneRange(path("whole"), 0, 0, new Draft.CloneSource(found, path("file"), 0));
            draft.createFile(path("part"));
            draft.cloneRange(path("part"), 4096, 8192, new Draft.CloneSource(null, path("whole"), 16_384));
        });
        assertThat(result.data("whole")).isEqualTo(data);
        assertThat(result.data("part")).hasSize(12_288).endsWith(Arrays.copyOfRange(data, 16_384, 24_576));
        assertThat(LongStream.of(
                        result.extents("whole").getFirst().address(),
                        result.extents("part").getFirst().address()))
                .containsOnly(source.extents("file").getFirst().address());
    }

    @Test
    default void copiesWhatCannotBeSharedAndKeepsItsHoles() throws IOException {
        Contents result = subject().publish("a", draft -> {
            put(draft, "source", Data.noise(1, 4096));
            draft.write(path("source"), 1 << 20, ByteBuffer.wrap(Data.noise(2, 100)));
            draft.createFile(path("nocow"));
            draft.setFlags(path("nocow"), InodeFlags.NODATACOW, InodeFlags.NODATACOW);
            draft.write(path("nocow"), 8192, ByteBuffer.wrap(Data.noise(3, 4096)));
            draft.cloneRange(path("nocow"), 0, 0, new Draft.CloneSource(null, path("source"), 0));
            put(draft, "unaligned", Data.noise(4, 10_000));
            draft.cloneRange(path("unaligned"), 7, 1000, new Draft.CloneSource(null, path("source"), 3));
        });
        assertThat(Arrays.mismatch(result.data("nocow"), result.data("source"))).isEqualTo(-1);
        assertThat(result.dataBytes("nocow")).isEqualTo(2 * 4096);
        byte[] expected = Data.noise(4, 10_000);
        System.arraycopy(result.data("source"), 3, expected, 7, 1000);
        assertThat(result.data("unaligned")).isEqualTo(expected);
    }

    @Test
    default void aCloneFromBeyondItsSourceIsAMismatch() throws IOException {
        try (Draft draft = subject().begin("a")) {
            put(draft, "source", Data.noise(1, 4096));
            draft.createFile(path("file"));
            Draft.CloneSource source = new Draft.CloneSource(null, path("source"), 0);
            assertThatThrownBy(() -> draft.cloneRange(path("file"), 0, 8192, source))
                    .isInstanceOf(TreeMismatchException.class);
        }
    }
}
