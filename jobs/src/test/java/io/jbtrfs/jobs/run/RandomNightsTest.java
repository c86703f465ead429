package io.jbtrfs.jobs.run;

import static io.jbtrfs.jobs.MemoryJobs.BUCKET;
import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.LATEST;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.USB;
import static io.jbtrfs.jobs.MemoryJobs.name;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.jobs.MemoryDirectory;
import io.jbtrfs.jobs.MemoryDirectory.Fault;
import io.jbtrfs.jobs.MemoryEndpoint;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.outcome.RunOutcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs seeded nights with failing targets, and checks after each that nothing has gone that a target builds on. */
class RandomNightsTest {
    private static final List<String> POLICIES = List.of(LATEST, "keep = '2d'\n", "keep = '1d 2w'\n");
    private static final List<String> TARGETS = List.of("/nas", "/usb", "/vault");
    private static final int NIGHTS = 30;

    @TempDir
    Path directory;

    static LongStream seeds() {
        Long chosen = Long.getLong("jbtrfs.seed");
        return chosen == null ? LongStream.range(0, 6) : LongStream.of(chosen);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void nothingThatATargetBuildsOnEverGoes(long seed) throws IOException {
        Random random = new Random(seed);
        MemoryJobs world = new MemoryJobs(directory);
        world.configure(JOB + pick(POLICIES, random) + "verify = true\n"
                + NAS + pick(POLICIES, random)
                + USB + pick(POLICIES, random) + "optional = true\n"
                + BUCKET + pick(POLICIES, random) + "full-every = '4d'\n");
        MemoryDirectory source = world.at("/snapshots");
        MemoryDirectory inTheDrawer = new MemoryDirectory("second disk");
        List<MemoryDirectory> disks = Stream.concat(TARGETS.stream().map(world::at), Stream.of(inTheDrawer))
                .toList();

        for (int day = 0; day < NIGHTS; day++) {
            String when = "seed " + seed + ", night " + day;
            if (random.nextInt(6) == 0) {
                inTheDrawer = world.directories.put("/usb", inTheDrawer);
            }
            boolean calm = day == NIGHTS - 1 || random.nextInt(4) == 0;
            for (MemoryDirectory disk : disks) {
                if (calm || random.nextBoolean()) {
                    disk.fault = calm ? Fault.NONE : pick(List.of(Fault.values()), random);
                }
            }
            List<String> foretold = calm ? DryRunTest.actions(world.dryRun(day)) : List.of();

            RunOutcome outcome = world.night(day);

            if (calm) {
                assertThat(outcome.wentWell()).as(when).isTrue();
                assertThat(DryRunTest.actions(outcome)).as(when).isEqualTo(foretold);
                for (String target : TARGETS) {
                    assertThat(world.at(target).names()).as(when).endsWith(name(day));
                }
            }
            assertThat(world.endpoints).as(when).allMatch(MemoryEndpoint::isClosed);
            for (MemoryDirectory disk : disks) {
                disk.remount();
                assertCanGoOn(source, disk, when + ", " + disk.id);
            }
        }
        assertThat(source.names()).as("seed %d: pruning goes on", seed).hasSizeLessThan(10);
    }

    private static void assertCanGoOn(MemoryDirectory source, MemoryDirectory disk, String when) {
        if (!disk.subvolumes.isEmpty()) {
            ListedSubvolume newest = Collections.max(disk.subvolumes, Comparator.comparing(ListedSubvolume::name));
            assertThat(source.find(newest.streamUuid()))
                    .as("%s builds on %s", when, newest.name())
                    .isPresent();
        }
        for (ListedSubvolume entry : disk.subvolumes) {
            UUID parent = entry.stored().parentUuid();
            if (parent != null) {
                assertThat(disk.find(parent))
                        .as("%s: the parent of %s", when, entry.name())
                        .isPresent();
            }
        }
    }

    private static <T> T pick(List<T> all, Random random) {
        return all.get(random.nextInt(all.size()));
    }
}
