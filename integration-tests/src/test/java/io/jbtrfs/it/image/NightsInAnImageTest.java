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
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An image that its replicas fill to 70% goes on taking backups, while what they hold changes from season to season. */
@KernelTest
final class NightsInAnImageTest {
    private static final long SIZE = 256 * Lab.MIB;
    private static final long FILLED = SIZE * 70 / 100;
    private static final long CHURN = SIZE / 40;
    private static final int FOLDER = 512 * 1024;

    private enum Season {
        PHOTOS,
        MAIL,
        DOCUMENTS,
        TEXT
    }

    static LongStream seeds() {
        return Soak.seeds(1, 4);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void nothingIsRefused(long seed, Lab lab) throws IOException {
        int nights = Soak.count(16, 200);
        Mount source = lab.btrfs("compress=zstd");
        Path snapshots = source.directory("snapshots");
        Folders folders = new Folders(new Editor(Btrfs.create(source.path().resolve("home"))), seed);
        Path image = seed % 2 == 1 ? Images.create(lab, "256M") : lab.btrfsImage(SIZE);
        folders.add(Season.PHOTOS, FILLED - CHURN);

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
            }
            filled.add(filledBytes(image));
            folders.remove(CHURN);
            folders.add(
                    Season.values()[(1 + night / Math.min(25, nights / 4)) % 4],
                    Math.clamp(FILLED + 2 * CHURN - filled.getLast(), 0, 2 * CHURN));
        }
        List<Long> percent = filled.stream().map(bytes -> 100 * bytes / SIZE).toList();
        System.out.println("seed " + seed + ", percent filled after each night: " + percent);
        assertThat(filled.stream().skip(3).mapToLong(bytes -> bytes).average().orElseThrow())
                .as("seed %d: %s", seed, percent)
                .isGreaterThan(FILLED);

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
                case TEXT -> random.nextInt(20_000, 500_000);
            };
            live.write(path, season == Season.TEXT ? Data.prose(count, size) : Data.noise(random.nextLong(), size));
            return switch (season) {
                case PHOTOS, DOCUMENTS -> size + 3000;
                case MAIL -> 2 * (size + 500);
                case TEXT -> size * 2 / 5;
            };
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
