package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.FullMerge;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Changes that are made in the very transaction in which a snapshot is taken, and after it. */
@KernelTest
class ForkTransactionTest {
    @Test
    void theDirectoryOfSnapshotsArrivesWithItsTime(Lab lab) throws IOException {
        Path source = lab.btrfs().path();
        Path target = lab.btrfs().path();
        Editor live = new Editor(Btrfs.create(source.resolve("live")));
        live.mkdir("deep/snapshots");
        live.setTimes("deep/snapshots", Timestamp.ZERO, Timestamp.ZERO);
        Path first = Btrfs.snapshot(live.top(), live.top().resolve("deep/snapshots/first"));
        Path second = Btrfs.snapshot(live.top(), source.resolve("second"));

        Program.inProcess("send", first)
                .pipe(Program.inProcess("receive", target))
                .check();
        Program.inProcess("send", "-p", first, second)
                .pipe(Program.inProcess("receive", target))
                .check();

        Trees.assertSame(second, target.resolve("second"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"moved", "live/elsewhere/moved", "live/nest/renamed"})
    void theDirectoryThatAParentHasLeftArrivesWithItsTime(String destination, Lab lab) throws IOException {
        Path source = lab.btrfs().path();
        Path target = lab.btrfs().path();
        Editor live = new Editor(Btrfs.create(source.resolve("live")));
        live.mkdir("nest", "elsewhere");
        live.setTimes("nest", Timestamp.ZERO, Timestamp.ZERO);
        Path inner = Btrfs.writableSnapshot(live.top(), live.top().resolve("nest/inner"));
        Path second = Btrfs.snapshot(live.top(), source.resolve("second"));
        Path first = Files.move(inner, source.resolve(destination));
        Btrfs.setReadOnly(first, true);

        Program.inProcess("receive", target).input(Streams.send(lab, first)).check();
        Program.inProcess("receive", target)
                .input(Streams.send(lab, "-p", first, second))
                .check();

        Trees.assertSame(second, target.resolve("second"));
        FullMerge.assertShortcutAgrees(List.of(first, second), destination);
    }

    @ParameterizedTest(name = "-Djbtrfs.seed={0}")
    @MethodSource("seeds")
    void theShortcutFindsEveryChangeOfManySmallRounds(long seed, Lab lab) throws IOException {
        // Generating a history compares the two ways.
        assertThat(History.random(lab.btrfs().path(), seed, 10, 6).snapshots()).hasSize(10);
    }

    static LongStream seeds() {
        return Soak.seeds(4, 300);
    }

    @Test
    void aChainInAnImageCanBeSentOnOnceItIsMounted(Lab lab) throws IOException {
        History history = History.random(lab.btrfs().directory("history"), 1, 3, 40);
        Path image = lab.btrfsImage(Lab.GIB);
        replicate(history.directory(), image);
        Path target = lab.btrfs().path();

        replicate(lab.mount(image).path(), target);

        Trees.assertSame(history.snap(2), target.resolve("snap.2"));
        Trees.assertSame(history.snap(3), target.resolve("snap.3"));
    }

    private static void replicate(Path from, Path to) throws IOException {
        Program.inProcess("send", from.resolve("snap.1"))
                .pipe(Program.inProcess("receive", to))
                .check();
        for (int i = 2; i <= 3; i++) {
            Program.inProcess("send", "-p", from.resolve("snap." + (i - 1)), from.resolve("snap." + i))
                    .pipe(Program.inProcess("receive", to))
                    .check();
        }
    }
}
