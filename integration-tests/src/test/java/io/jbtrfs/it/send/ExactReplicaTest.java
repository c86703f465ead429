package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole histories, between jbtrfs and stock in each direction. The source tree is the oracle. */
@KernelTest
class ExactReplicaTest {
    private static final List<String> ALGORITHMS = List.of("zstd", "zlib", "lzo");
    private static final List<String> V1 = List.of();
    private static final List<String> COMPRESSED = List.of("--compressed-data");

    static LongStream seeds() {
        return Soak.seeds(3, 200);
    }

    static LongStream flagSeeds() {
        return Soak.seeds(3, 100);
    }

    @ParameterizedTest
    @EnumSource
    void namedCase(Case recipe, Lab lab) throws IOException {
        // The cases take turns at the algorithms and options. A soak gives each case all of them.
        int firstTurn = List.of(Case.values()).indexOf(recipe);
        for (int turn = firstTurn; turn < firstTurn + Soak.count(1, 2 * ALGORITHMS.size()); turn++) {
            List<Path> snapshots = recipe.make(compressing(lab, turn)).snapshots();
            Map<Path, Listing> truth = listings(snapshots);
            List<String> options = turn % 2 == 0 ? COMPRESSED : V1;
            fromJbtrfs(lab, snapshots, truth, V1, recipe.suitsStockReceive());
            fromJbtrfs(lab, snapshots, truth, COMPRESSED, recipe.suitsStockReceive());
            fromJbtrfs(lab, snapshots.reversed(), truth, options, recipe.suitsStockReceive());
            if (recipe.suitsStockReceive()) {
                fromStock(lab, snapshots, truth, options);
            }
        }
    }

    @ParameterizedTest(name = "-Djbtrfs.seed={0}")
    @MethodSource("seeds")
    void randomHistory(long seed, Lab lab) throws IOException {
        List<Path> snapshots = inSeededOrder(History.random(compressing(lab, seed), seed, 5, 120), seed);
        Map<Path, Listing> truth = listings(snapshots);
        for (List<String> options : List.of(V1, COMPRESSED)) {
            fromJbtrfs(lab, snapshots, truth, options, true);
            fromStock(lab, snapshots, truth, options);
        }
    }

    @ParameterizedTest(name = "-Djbtrfs.seed={0}")
    @MethodSource("flagSeeds")
    void randomHistoryWithFlagsAndAccessTimes(long seed, Lab lab) throws IOException {
        History history = History.randomWithFlags(compressing(lab, seed), 1000 + seed, 5, 120);
        // Making a file immutable also resets its compression property to the algorithm of its mount.
        Path target = compressing(lab, seed);
        List<Object> parent = List.of();
        for (Path snapshot : inSeededOrder(history, seed)) {
            Program.inProcess("send", COMPRESSED, parent, snapshot)
                    .pipe(Program.inProcess("receive", "--file-flags", target))
                    .check();
            Trees.assertSame(snapshot, target.resolve(snapshot.getFileName()), Trees.Also.values());
            parent = List.of("-p", snapshot);
        }
    }

    private static Path compressing(Lab lab, long turn) throws IOException {
        return lab.btrfs("compress=" + ALGORITHMS.get(Math.floorMod(turn, ALGORITHMS.size())))
                .path();
    }

    private static List<Path> inSeededOrder(History history, long seed) {
        List<Path> snapshots = new ArrayList<>(history.snapshots());
        if (seed % 2 == 0) {
            Collections.shuffle(snapshots, new SplittableRandom(seed));
        }
        return snapshots;
    }

    private static Map<Path, Listing> listings(List<Path> snapshots) throws IOException {
        Map<Path, Listing> listings = new HashMap<>();
        for (Path snapshot : snapshots) {
            listings.put(snapshot, Listing.of(snapshot));
        }
        return listings;
    }

    private static void fromJbtrfs(
            Lab lab, List<Path> order, Map<Path, Listing> truth, List<String> options, boolean toStockToo)
            throws IOException {
        try (Lab targets = new Lab()) {
            Path ours = targets.btrfs().directory("jbtrfs" + String.join("", options));
            Path stock = targets.btrfs().directory("stock" + String.join("", options));
            List<Object> parent = List.of();
            for (Path snapshot : order) {
                Path stream = Streams.send(lab, options, parent, snapshot);
                Program.inProcess("receive", ours).input(stream).check();
                Trees.assertSame(truth.get(snapshot), ours.resolve(snapshot.getFileName()));
                if (toStockToo) {
                    Program.btrfs("receive", stock).input(stream).check();
                    Trees.assertSame(truth.get(snapshot), stock.resolve(snapshot.getFileName()));
                }
                parent = List.of("-p", snapshot);
            }
        }
    }

    /** We may be wrong only where stock's own receiver is, and the chain ends there. */
    private static void fromStock(Lab lab, List<Path> order, Map<Path, Listing> truth, List<String> options)
            throws IOException {
        try (Lab targets = new Lab()) {
            Path ours = targets.btrfs().directory("from stock" + String.join("", options));
            List<Path> streams = new ArrayList<>();
            List<Object> parent = List.of();
            for (Path snapshot : order) {
                streams.add(lab.file("stock-stream"));
                // Stock may spell out a hole of gigabytes as zeros.
                Program send = Program.btrfs("send", options, parent, snapshot).pipe(Program.of("head", "-c", "64M"));
                if (send.output(streams.getLast()).run().exitCode() != 0) {
                    assertThat(parent)
                            .as("stock can at least send %s in full", snapshot)
                            .isNotEmpty();
                    return;
                }
                Outcome outcome = Program.inProcess("receive", ours)
                        .input(streams.getLast())
                        .run();
                List<String> faults = faults(outcome, truth.get(snapshot), ours.resolve(snapshot.getFileName()));
                if (!faults.isEmpty()) {
                    Path stock = targets.btrfs().path();
                    Outcome control = Program.of("cat", streams)
                            .pipe(Program.btrfs("receive", stock))
                            .run();
                    assertThat(faults(control, truth.get(snapshot), stock.resolve(snapshot.getFileName())))
                            .as("stock's faults in %s, since ours are %s", snapshot, faults)
                            .isNotEmpty();
                    return;
                }
                parent = List.of("-p", snapshot);
            }
        }
    }

    private static List<String> faults(Outcome outcome, Listing truth, Path replica) throws IOException {
        return outcome.exitCode() != 0 ? List.of(outcome.err()) : truth.differences(Listing.of(replica));
    }
}
