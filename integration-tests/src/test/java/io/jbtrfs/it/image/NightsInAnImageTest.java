package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An image that its replicas fill to 70% goes on taking backups, while what they hold changes from season to season. */
@KernelTest
final class NightsInAnImageTest {
    private static final List<Long> SIZES = List.of(128 * Lab.MIB, 128 * Lab.MIB, 256 * Lab.MIB, 256 * Lab.MIB);
    private static final int FOLDER = 512 * 1024;

    private enum Season {
        PHOTOS,
        MAIL,
        DOCUMENTS,
        COMPRESSIBLE
    }

    static LongStream seeds() {
        return Soak.seeds(1, 4);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void nothingIsRefused(long seed, Lab lab) throws IOException {
        int nights = Soak.count(16, 200);
        long size = SIZES.get(Math.floorMod(seed - 1, SIZES.size()));
        long target = size * 70 / 100;
        long churn = size / 40 / FOLDER * FOLDER;
        Mount source = lab.btrfs("compress=zstd");
        Path snapshots = source.directory("snapshots");
        Folders folders = new Folders(new Editor(Btrfs.create(source.path().resolve("home"))), seed);
        Path image = seed % 2 == 1 ? Images.create(lab, Long.toString(size)) : lab.btrfsImage(size);
        folders.add(Season.PHOTOS, target - churn);

        List<Long> filled = new ArrayList<>();
        Path last = null;
        for (int night = 0; night < nights; night++) {
            String day =
                    LocalDate.now(ZoneOffset.UTC).minusDays(nights - night).format(DateTimeFormatter.BASIC_ISO_DATE);
            Path snapshot = Btrfs.snapshot(folders.live.top(), snapshots.resolve("home." + day));
            Program.inProcess("replicate", snapshot, image).check();
            Program.inProcess("prune", "--trust-clock", "--keep-min", (nights - night + 2) + "d", image)
                    .check();
            if (last != null) {
                Btrfs.delete(last);
            }
            last = snapshot;
            if (night % 25 == 24) {
                Btrfs.check(image);
                // In a copy, since the kernel would tidy the chunks up.
                Path copy = lab.sparseFile(0);
                Program.of("cp", "--sparse=always", image, copy).check();
                Images.withKernel(lab, copy, top -> new Editor(top).write("file", Data.noise(seed, 1 << 20)));
                Files.delete(copy);
            }
            filled.add(filledBytes(image));
            folders.remove(churn);
            folders.add(
                    Season.values()[(1 + night / Math.min(25, nights / 4)) % 4],
                    Math.clamp(target + 2 * churn - filled.getLast(), 0, 2 * churn));
        }
        assertThat(filled.subList(1, nights))
                .as("the bytes filled after each night, with seed %d", seed)
                .allMatch(bytes -> bytes >= target);

        Path newest = last;
        Btrfs.check(image);
        Images.withKernel(lab, image, top -> {
            assertThat(Trees.names(top)).hasSizeBetween(2, 4);
            Btrfs.assertReplica(newest, top.resolve(newest.getFileName()));
            new Editor(top).write("by the kernel", Data.noise(seed, 1 << 20));
        });
        Btrfs.check(image);
    }

    /** What the extents take of the device, with every copy. */
    private static long filledBytes(Path image) throws IOException {
        long total = 0;
        for (String line :
                Images.dumpTree(image, "extent").lines().map(String::strip).toList()) {
            if (line.startsWith("block group used ")) {
                total += Long.parseLong(line.split(" ", -1)[3]) * (line.contains("DUP") ? 2 : 1);
            }
        }
        return total;
    }

    /** The live subvolume: folders that each take about the same room in the image, and go in random order. */
    private static final class Folders {
        private final Editor live;
        private final SplittableRandom random;
        private final List<Path> present = new ArrayList<>();
        private int count;

        Folders(Editor live, long seed) {
            this.live = live;
            this.random = new SplittableRandom(seed);
        }

        void add(Season season, long bytes) throws IOException {
            for (long added = 0; added < bytes; added += FOLDER) {
                String folder = Integer.toString(++count);
                live.mkdir(folder);
                present.add(live.top().resolve(folder));
                for (int taken = 0; taken < FOLDER; ) {
                    taken += addFile(season, folder + "/" + taken, FOLDER - taken);
                }
            }
        }

        /** Gives about the room that it takes. */
        private int addFile(Season season, String path, int roomLeft) throws IOException {
            int size = switch (season) {
                case PHOTOS -> Math.min(roomLeft, random.nextInt(200_000, 900_000));
                case MAIL -> random.nextInt(300, 2000);
                case DOCUMENTS -> random.nextInt(3000, 60_000);
                case COMPRESSIBLE -> random.nextInt(20_000, 500_000);
            };
            live.write(path, season == Season.COMPRESSIBLE ? halfZeros(size) : Data.noise(random.nextLong(), size));
            return switch (season) {
                case PHOTOS, DOCUMENTS -> size + 3000;
                case MAIL -> 2 * (size + 500);
                case COMPRESSIBLE -> size * 11 / 20;
            };
        }

        private byte[] halfZeros(int size) {
            byte[] contents = Data.noise(random.nextLong(), size);
            for (int at = 0; at < size; at += 2048) {
                Arrays.fill(contents, at, Math.min(size, at + 1024), (byte) 0);
            }
            return contents;
        }

        void remove(long bytes) throws IOException {
            List<Path> gone = new ArrayList<>();
            while (gone.size() < bytes / FOLDER) {
                gone.add(present.remove(random.nextInt(present.size())));
            }
            Program.of("rm", "-r", gone).check();
        }
    }
}
