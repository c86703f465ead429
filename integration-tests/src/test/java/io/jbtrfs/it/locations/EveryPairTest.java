package io.jbtrfs.it.locations;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sectors;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.it.locations.Locations.TestLocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Replicates from every kind of location to every kind, in full and incrementally. Each stream is longer than a batch of
 * the sender, a part of an upload and the distance between checkpoints. The last two are lowered, except in a soak.
 */
@KernelTest
class EveryPairTest {
    private static final long CHECKPOINT_BYTES = Soak.count(1, 100) * Lab.MIB;

    /** S3 takes no smaller part. */
    private static final Map<String, Long> LOWERED =
            Map.of("jbtrfs.checkpointBytes", CHECKPOINT_BYTES, "jbtrfs.partBytes", 5 * Lab.MIB);

    private static final int STREAM_MIB = Soak.count(6, 110);
    private static final long ROOMY = Lab.GIB;
    private static final Pattern STEP = Pattern.compile("(?s)\"parent\" : (\\S+),.*?\"bytes\" : (\\d+)");

    private static final Map<Kind, TestLocation> SOURCES = new EnumMap<>(Kind.class);
    private static Locations locations;
    private static History history;

    @BeforeAll
    static void fillASourceOfEachKind(Lab lab) throws IOException {
        locations = new Locations(lab, Soak.count(0, 1) == 0 ? LOWERED : Map.of());
        history = History.random(lab.btrfs("compress=zstd").path(), 8, 1, 60);
        Btrfs.delete(history.snap(1));
        Editor live = history.live();
        live.mkdir("papers");
        live.write("papers/prose", Data.prose(1, 1 << 20));
        live.write("first", Data.noise(1, STREAM_MIB << 20));
        history.snapshot();
        live.rename("papers", "moved");
        live.writeAt("moved/prose", 8192, Data.prose(2, 300_000));
        live.punch("first", Lab.MIB, Lab.MIB);
        live.reflink("first", "clone");
        live.write("second", Data.noise(2, STREAM_MIB << 20));
        history.snapshot();

        TestLocation original =
                new TestLocation(Kind.MOUNTED, history.directory().toString(), history.directory());
        for (Kind kind : Kind.values()) {
            SOURCES.put(kind, kind == Kind.MOUNTED ? original : filled(kind, original, lab));
        }
    }

    private static TestLocation filled(Kind kind, TestLocation source, Lab lab) throws IOException {
        TestLocation place = locations.create(kind, ROOMY, lab);
        locations.replicate(source, place).assertSuccess();
        return place;
    }

    static Stream<Arguments> pairs() {
        return Stream.of(Kind.values())
                .filter(source -> source != Kind.PLAIN)
                .flatMap(source -> Stream.of(Kind.values()).map(target -> Arguments.of(source, target)));
    }

    @ParameterizedTest(name = "{0} to {1}")
    @MethodSource("pairs")
    void theReplicasAreExact(Kind from, Kind to, Lab lab) throws IOException {
        TestLocation target = locations.create(to, ROOMY, lab);

        Outcome outcome = locations.replicate(SOURCES.get(from), target);

        outcome.assertSuccess();
        List<MatchResult> steps = STEP.matcher(outcome.out()).results().toList();
        assertThat(steps).map(step -> step.group(1)).containsExactly("null", "\"snap.2\"");
        assertThat(steps).allMatch(step -> Long.parseLong(step.group(2)) > STREAM_MIB * Lab.MIB);
        assertThat(locations.secondParts(target)).isEqualTo(to == Kind.S3 ? 2 : 0);
        Path replicas = locations.contentsOf(target, lab);
        assertThat(Trees.names(replicas)).noneMatch(name -> name.startsWith("."));
        for (Path snapshot : history.snapshots().subList(1, 3)) {
            Path replica = replicas.resolve(snapshot.getFileName());
            if (to == Kind.PLAIN) {
                Trees.assertSame(Listing.of(snapshot).without("xattr btrfs."), replica);
            } else {
                Btrfs.assertReplica(snapshot, replica);
            }
            if (to != Kind.PLAIN && !to.isArchive() && !from.isArchive()) {
                assertWasCheckpointed(replica);
            }
        }
    }

    /** Each checkpoint is a commit. It waits for the end of a batch, so there may be fewer than the distance allows. */
    private static void assertWasCheckpointed(Path replica) throws IOException {
        long commits = Long.parseLong(Btrfs.show(replica, "Receive transid"))
                - Long.parseLong(Btrfs.show(replica, "Gen at creation"));

        assertThat(commits).isGreaterThanOrEqualTo(Math.ceilDiv(STREAM_MIB * Lab.MIB, 2 * CHECKPOINT_BYTES));
    }

    @ParameterizedTest
    @EnumSource
    void aPlainDirectoryIsNoSource(Kind to, Lab lab) throws IOException {
        TestLocation plain = SOURCES.get(Kind.PLAIN);
        locations.replicate(plain, locations.create(to, ROOMY, lab)).assertError(plain.path(), "not on a btrfs");
    }

    @ParameterizedTest
    @EnumSource(names = {"SSH", "TLS", "ARCHIVE", "S3"})
    void plainDirectoriesAreOnlyMadeLocally(Kind to) throws IOException {
        Outcome outcome = locations.replicate(SOURCES.get(Kind.MOUNTED), SOURCES.get(to), "--plain");
        outcome.assertExit(2);
        assertThat(outcome.errorLine()).contains("--plain needs a directory on this machine");
    }

    @ParameterizedTest
    @EnumSource
    void everyTargetReportsTheDamageInItsSource(Kind to, Lab lab) throws IOException {
        Path image = lab.sparseFile(0);
        Program.of("cp", "--sparse=always", SOURCES.get(Kind.IMAGE).path(), image)
                .check();
        byte[] noise = Data.noise(1, STREAM_MIB << 20);
        Sectors.erase(image, Arrays.copyOfRange(noise, noise.length - 4096, noise.length));
        TestLocation target = locations.create(to, ROOMY, lab);

        locations
                .replicate(new TestLocation(Kind.IMAGE, image.toString(), image), target)
                .assertErrors(2, "is not copied", "checksum", "first");

        Path left = to.isImage() ? locations.contentsOf(target, lab) : target.path();
        assertThat(Files.exists(left) ? Trees.names(left) : List.<String>of())
                .noneMatch(name -> name.startsWith("snap"));
    }

    @ParameterizedTest
    @EnumSource(names = "PLAIN", mode = EnumSource.Mode.EXCLUDE)
    void everySourceReportsThatItsTargetIsFull(Kind from, Lab lab) throws IOException {
        for (Kind to : List.of(Kind.PLAIN, Kind.ARCHIVE)) {
            TestLocation target = locations.create(to, (STREAM_MIB - 2) * Lab.MIB, lab);
            locations.replicate(SOURCES.get(from), target).assertError("No space left");
            assertThat(target.path()).isEmptyDirectory();
        }
    }

    /** In a soak, it takes longer than the real minute. */
    @Test
    void aSlowRestoreIntoAPlainDirectoryOutlastsTheCheckpointInterval(Lab lab) throws IOException {
        History small = new History(lab.btrfs().path());
        small.live().write("file", Data.noise(1, 900 << 10));
        Path target = lab.tmpfs(ROOMY).path();

        Program.jbtrfs("replicate", "--plain", "--limit-rate", Soak.count(0, 7 << 10), small.snapshot(), target)
                .env("JBTRFS_JAVA_OPTIONS", "-Djbtrfs.checkpointMillis=" + Soak.count(0, 60_000))
                .check();

        Trees.assertSame(small.snap(1), target.resolve("snap.1"));
    }
}
