package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.image.cow.ImageFullException;
import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.image.disk.DiskType;
import io.jbtrfs.image.disk.Filesystem;
import io.jbtrfs.image.disk.HostFullException;
import io.jbtrfs.image.disk.TreeCursor;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An image can use the room that it has, and can delete when its host has none. */
final class RoomTest {
    private static final long SEED = Long.getLong("jbtrfs.seed", 1);
    private static final Name FULL = Name.of("full");
    private static final Name THINNED = Name.of("thinned");
    private static final Name REFILLED = Name.of("refilled");

    @TempDir
    Path scratch;

    /** Files of 1800 bytes lie in tree blocks, and the others in data chunks. */
    @ParameterizedTest
    @CsvSource({"500000, 92, 1, 10, 1800, 5000", "20000, 2200, 1, 20, 1800, 3500", "1800, 7000, 20, 500, 500000, 80"})
    void eitherKindGetsWhatIsFreeInTheOthersChunks(int size, int count, int kept, int of, int nextSize, int nextCount)
            throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        Map<Bytes, Bytes> expected = fillAndThin(device, size, count, kept, of);
        Map<Bytes, Bytes> thinned = Map.copyOf(expected);
        device = device.copy();
        try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            assertThatThrownBy(() -> add(volume, Name.of("too much"), nextSize, 10 * nextCount))
                    .isInstanceOf(ImageFullException.class);
            expected.putAll(add(volume, REFILLED, nextSize, nextCount));
        }
        StockCheck.assertClean(device, scratch);
        assertHolds(device, REFILLED, expected);

        // The ranges that changed their kind were written before the chunks that had them were split on the disk.
        Random random = new Random(SEED);
        for (int flush : device.flushes()) {
            assertHolds(device.crashedAt(flush, random), THINNED, thinned);
        }
    }

    @Test
    void dataThatFindsNoRangeLongEnoughIsStoredUncompressed() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        Map<Bytes, Bytes> expected = fillAndThin(device, 32_768, 1400, 1, 2);
        try (Image image = device.open(ImageOptions.WRITE.withCompression(true), WriteLimits.DEFAULT);
                Volume volume = Chain.top(image);
                Draft draft =
                        volume.begin(Chain.identity(REFILLED), volume.list().getFirst())) {
            for (int i = 0; i < 150; i++) {
                ByteBuffer mostlyNoise = ByteBuffer.allocate(131_072).put(0, noise(i, 110_000));
                expected.put(path("compressed", i).bytes(), Bytes.copyOf(mostlyNoise.array()));
                draft.createFile(path("compressed", i));
                draft.write(path("compressed", i), 0, mostlyNoise);
            }
            draft.publish();
        }
        StockCheck.assertClean(device, scratch);
        assertHolds(device, REFILLED, expected);
    }

    /** A sparse copy has no reserve, like an image of 0.1.0. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void deletingGoesOnWhileTheHostKeepsFillingUp(boolean hasReserve) throws Exception {
        MemoryDevice base = MemoryDevice.formatted(128 << 20);
        Chain chain = new Chain(SEED);
        List<Name> names = List.of(Name.of("a"), Name.of("b"), Name.of("c"), Name.of("d"));
        try (Image image = base.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            for (int i = 0; i < names.size(); i++) {
                chain.receive(volume, names.get(i), i == 0 ? null : names.get(i - 1), i % 2 == 0 ? 2000 : 1);
            }
        }
        for (int deleted = 0; deleted < names.size(); deleted++) {
            MemoryDevice device = hasReserve ? base.copy() : base.sparseCopy();
            device.fillHost(0);
            try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                    Volume volume = Chain.top(image)) {
                assertThatThrownBy(() -> add(volume, REFILLED, 500_000, 4)).isInstanceOf(HostFullException.class);
                device.fillHost(0);
                volume.delete(names.get(deleted));
                assertThat(chain.verify(volume)).containsExactlyElementsOf(names.subList(deleted + 1, names.size()));
            }
            StockCheck.assertClean(device, scratch);
            assertBothCopiesAgree(device);
            Random random = new Random(SEED);
            List<Integer> flushes = device.flushes();
            for (int point = 0; point < 6; point++) {
                MemoryDevice crashed = device.crashedAt(flushes.get(random.nextInt(flushes.size())), random);
                try (Image image = crashed.open(ImageOptions.READ, WriteLimits.DEFAULT);
                        Volume volume = Chain.top(image)) {
                    assertThat(chain.verify(volume)).containsAll(names.subList(deleted + 1, names.size()));
                }
            }
            base = device;
        }
    }

    @Test
    void whatAFailedReceiveHadCommittedIsFreedOnAFullHost() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(128 << 20);
        int empty = device.pages().size();
        device.fillHost(3000);
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            assertThatThrownBy(() -> add(volume, FULL, 100_000, 500))
                    .isInstanceOf(HostFullException.class)
                    .hasNoSuppressedExceptions();
        }
        assertThat(device.pages().size()).isLessThan(empty + 500);
        StockCheck.assertClean(device, scratch);
    }

    @Test
    void aPartialTransferIsDiscardedOnAFullHost() throws Exception {
        MemoryDevice base = MemoryDevice.formatted(128 << 20);
        try (Image image = base.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image);
                Draft draft = volume.begin(Chain.identity(FULL), null)) {
            draft.createFile(path(FULL, 0));
            draft.write(path(FULL, 0), 0, ByteBuffer.wrap(noise(1, 8 << 20)));
            draft.checkpoint(Bytes.of("token"));
        }
        for (MemoryDevice device : List.of(base.copy(), base.sparseCopy())) {
            device.fillHost(0);
            try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                    Volume volume = Chain.top(image)) {
                volume.discard(volume.partialTransfers().getFirst());
            }
            assertThat(device.hostRoom()).isGreaterThan(7 << 20);
            StockCheck.assertClean(device, scratch);
        }
    }

    @Test
    void aBootLoaderInThePlaceOfTheReserveStays() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        device.write(ByteBuffer.wrap(noise(1, 4096)), 512 << 10);
        fillAndThin(device, 5000, 2, 1, 2);
        assertThat(device.pages().get(128L)).isEqualTo(noise(1, 4096));
    }

    /** Leaves one snapshot, with some in every so many of the files that the image had. */
    private static Map<Bytes, Bytes> fillAndThin(MemoryDevice device, int size, int count, int kept, int of)
            throws IOException {
        try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            Map<Bytes, Bytes> files = add(volume, FULL, size, count);
            try (Draft draft =
                    volume.begin(Chain.identity(THINNED), volume.list().getFirst())) {
                for (int i = 0; i < count; i++) {
                    if (i % of >= kept) {
                        draft.unlink(path(FULL, i));
                        files.remove(path(FULL, i).bytes());
                    }
                }
                draft.publish();
            }
            volume.delete(FULL);
            return files;
        }
    }

    /** Receives a snapshot that adds files to the first that the volume has. */
    private static Map<Bytes, Bytes> add(Volume volume, Name name, int size, int count) throws IOException {
        Map<Bytes, Bytes> files = new HashMap<>();
        try (Draft draft = volume.begin(
                Chain.identity(name), volume.list().stream().findFirst().orElse(null))) {
            for (int i = 0; i < count; i++) {
                Bytes contents = Bytes.copyOf(noise(size + i, size));
                draft.createFile(path(name, i));
                draft.write(path(name, i), 0, contents.asBuffer());
                files.put(path(name, i).bytes(), contents);
            }
            draft.publish();
        }
        return files;
    }

    private static BytePath path(Object series, int number) {
        return BytePath.of(Name.of(series + " " + number));
    }

    private static byte[] noise(long seed, int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(seed).nextBytes(bytes);
        return bytes;
    }

    private static void assertHolds(MemoryDevice device, Name name, Map<Bytes, Bytes> files) throws IOException {
        try (Image image = device.open(ImageOptions.READ, WriteLimits.DEFAULT);
                Snapshot snapshot = image.snapshot(BytePath.of(name))) {
            assertThat(Chain.read(snapshot).equals(files))
                    .as("%s has its files, with seed %d", name, SEED)
                    .isTrue();
        }
    }

    private static void assertBothCopiesAgree(MemoryDevice device) throws IOException {
        Filesystem filesystem = new Filesystem(List.of(device));
        TreeCursor item = filesystem.cursor(TreeId.EXTENT);
        for (boolean more = item.seek(0, 0, 0); more; more = item.next()) {
            if (item.type() == DiskType.METADATA_ITEM) {
                Chunk chunk = filesystem.chunks().containing(item.objectId());
                assertThat(device.pages().get(chunk.locate(item.objectId(), 1).offset() / MemoryDevice.PAGE))
                        .isEqualTo(device.pages()
                                .get(chunk.locate(item.objectId(), 0).offset() / MemoryDevice.PAGE));
            }
        }
    }
}
