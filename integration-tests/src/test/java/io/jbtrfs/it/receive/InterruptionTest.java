package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Gate;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Signals, full and failing disks, and power cuts. */
class InterruptionTest extends Receiving {
    @ParameterizedTest
    @ValueSource(strings = {"INT", "TERM"})
    void aSignalLeavesTheDirectoryAsItWas(String signal) throws IOException {
        byte[] stream = Files.readAllBytes(bulky(8 * MIB));
        // A shell starts background jobs with SIGINT ignored, and we may be one.
        try (Running running = Program.of("env", "--default-signal=INT", Project.launcher(), "receive", target)
                .start()) {
            running.input().write(ByteBuffer.wrap(stream, 0, stream.length / 2));
            awaitDraft();
            running.signal(signal);
            Outcome outcome = running.await();
            assertThat(outcome.exitCode()).isNotZero();
            assertThat(outcome.err()).doesNotContain("\tat ");
        }
        assertHolds();
    }

    @Test
    void afterAKillTheNextReceiveClearsTheLeftover() throws IOException {
        for (int i = 0; i < 100; i++) {
            history.live().write("small " + i, Data.noise(i, 3000));
        }
        Path file = bulky(2 * MIB);
        byte[] stream = Files.readAllBytes(file);
        Listing truth = Listing.of(history.snap(3));
        Path replica = target.resolve("snap.3");
        int leftovers = 0;
        long[] seeds = Soak.seeds(50, 500).toArray();
        for (long seed : seeds) {
            SplittableRandom random = new SplittableRandom(seed);
            try (Running running = Program.jbtrfs("receive", target).start()) {
                running.input().write(ByteBuffer.wrap(stream, 0, 200));
                Await.until("the receiver has begun", () -> running.errSoFar().contains("At subvol"));
                // Half of the kills come with the whole stream delivered, to land among the steps of publishing.
                int length = random.nextBoolean() ? stream.length : random.nextInt(200, stream.length);
                running.input().write(ByteBuffer.wrap(stream, 200, length - 200));
                LockSupport.parkNanos(random.nextLong(1L << random.nextInt(20, 27)));
                running.process().destroyForcibly();
                running.await();
            }
            leftovers += Trees.names(target).stream().anyMatch(name -> name.startsWith(".")) ? 1 : 0;
            if (Files.exists(replica)) {
                Trees.assertSame(truth, replica);
                assertThat(Btrfs.isReadOnly(replica)
                                && Btrfs.receivedUuid(replica).isPresent())
                        .as("seed %d", seed)
                        .isTrue();
                Btrfs.delete(replica);
            }
            receive(file).assertSuccess();
            assertThat(Trees.names(target)).as("seed %d", seed).containsExactly("snap.3");
            Trees.assertSame(truth, replica);
            Btrfs.delete(replica);
        }
        assertThat(leftovers).as("kills that left something to clear").isGreaterThanOrEqualTo(seeds.length / 4);
        assertThat(Program.btrfs("subvolume", "list", target).check().out()).isEmpty();
    }

    @Test
    void receiversShareADirectoryAndLeaveEachOthersDraftsAlone() throws IOException {
        Gate gate = new Gate(lab, MIB);
        try (Running slow = gate.stage()
                .input(bulky(2 * MIB))
                .pipe(Program.jbtrfs("receive", target))
                .start()) {
            Path draft = awaitDraft();
            slow.signal("STOP");
            receive(full()).assertSuccess();
            receive(increment()).assertSuccess();
            assertThat(draft).exists();
            slow.signal("CONT");
            gate.open();
            slow.finish().assertSuccess();
        }
        assertReceived(first, second, history.snap(3));
    }

    @Test
    void receiversThatStartTogetherAllSucceed() throws IOException {
        for (int round = 0; round < Soak.count(5, 200); round++) {
            List<Running> receivers = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                Path stream = Streams.full(lab, 1, round + "." + i, mkfile("file"));
                receivers.add(lab.keep(
                        Program.inProcess("receive", target).input(stream).start()));
            }
            for (Running receiver : receivers) {
                receiver.finish().assertSuccess();
                receiver.close();
            }
            assertThat(Trees.names(target)).hasSize(6 * (round + 1));
        }
    }

    @Test
    void aFullDiskLeavesTheDirectoryAsItWas() throws IOException {
        target = lab.mount(lab.btrfsImage(112 * MIB)).path();
        receive(bulky(64 * MIB)).assertError("offset", "write", "bulk", "No space");
        assertHolds();
    }

    @Test
    void aQuotaLeavesTheDirectoryAsItWas() throws IOException {
        Program.btrfs("quota", "enable", disk.path()).check();
        Gate gate = new Gate(lab, 1000);
        try (Running running = gate.stage()
                .input(bulky(8 * MIB))
                .pipe(Program.inProcess("receive", target))
                .start()) {
            Program.btrfs("qgroup", "limit", "2M", awaitDraft()).check();
            gate.open();
            running.finish().assertError("bulk", "quota");
        }
        assertHolds();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--proto=1", "--compressed-data"})
    void anInputOutputErrorLeavesTheDirectoryAsItWas(String option) throws IOException {
        // The first chunks, with all the metadata, have storage behind them. Later data chunks do not.
        Path image = lab.tmpfs(160 * MIB).path().resolve("thin.img");
        Program.shell(image.getParent(), "truncate -s 1G $1; mkfs.btrfs -qK $1; fallocate -l 158M $1", image)
                .check();
        target = lab.mount(image).path();
        byte[] data = Data.noise(1, 40 * MIB);
        for (int at = 0; at < data.length; at += 128 * KIB) {
            Arrays.fill(data, at, at + 32 * KIB, (byte) 0);
        }
        history.live().write("bulk", "");
        history.live().setXattr("bulk", Xattrs.COMPRESSION, b("zstd"));
        history.live().write("bulk", data);
        Outcome outcome = receive(Streams.send(lab, option, history.snapshot()));

        outcome.assertError();
        assertThat(outcome.errorLine()).containsAnyOf("Input/output error", "No space");
        assertHolds();
    }

    @Test
    void exitZeroMeansThatTheReplicaSurvivesAPowerCut() throws IOException {
        Program.of("mount", "-o", "remount,commit=300", disk.path()).check();
        Path third = bulky(4 * MIB);
        Path increment = increment("--compressed-data");
        receive(full()).assertSuccess();
        receive(third).assertSuccess();
        receive(increment).assertSuccess();
        restartFrom(copyOfImage());

        assertReceived(first, second, history.snap(3));
    }

    @Test
    void afterAPowerCutTheNextReceiveClearsTheLeftover() throws IOException {
        Path stream = bulky(2 * MIB);
        Path copy;
        try (Running running = Program.inProcess("receive", target).start()) {
            running.input().write(ByteBuffer.wrap(Files.readAllBytes(stream), 0, MIB));
            Btrfs.sync(awaitDraft());
            copy = copyOfImage();
            running.finish().assertError("EOF");
        }
        restartFrom(copy);
        assertThat(Trees.names(target)).singleElement().asString().startsWith(".");

        receive(stream).assertSuccess();
        assertReceived(history.snap(3));
    }

    /** What the disk holds at this moment, without what the filesystem has only in memory. */
    private Path copyOfImage() throws IOException {
        Path copy = lab.sparseFile(0);
        Program.of("cp", "--sparse=always", disk.image(), copy).check();
        return copy;
    }

    private void restartFrom(Path image) throws IOException {
        disk.close();
        Btrfs.check(image);
        disk = lab.mount(image);
        target = disk.path().resolve("backups");
    }
}
