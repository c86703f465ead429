package io.jbtrfs.it.send;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stock's options, with stock's meaning. */
class SendOptionsTest extends Transfers {
    @BeforeEach
    void takeThreeSnapshots() throws IOException {
        for (int i = 1; i <= 3; i++) {
            live.write("file " + i, Data.prose(i, 200_000));
            history.snapshot();
        }
    }

    @Test
    void choosesTheProtocol() throws IOException {
        Path snapshot = history.snap(1);
        assertThat(Streams.version(Streams.send(lab, snapshot))).isEqualTo(1);
        assertThat(Streams.version(Streams.send(lab, "--proto", 0, snapshot))).isEqualTo(2);
        assertThat(Streams.version(Streams.send(lab, snapshot, "--compressed-data")))
                .isEqualTo(2);
        assertThat(Streams.commands(Streams.send(lab, "--proto", 2, snapshot), Command.EncodedWrite.class))
                .isEmpty();
        Program.inProcess("send", "--proto", 1, "--compressed-data", snapshot)
                .run()
                .assertError("--compressed-data");
        Program.inProcess("send", "--proto", 9, snapshot).run().assertError("9");
    }

    @Test
    void framesSeveralSnapshotsAndChoosesParentsAsStockDoes() throws IOException {
        Path one = history.snap(1);
        Path two = history.snap(2);
        Path three = history.snap(3);
        Path child = Btrfs.snapshot(two, source.path().resolve("child of two"));
        List<List<Object>> calls = List.of(
                List.of(one, two, three),
                List.of("-e", one, two, three),
                List.of("-p", one, two, three),
                List.of("-e", "-p", three, one, two),
                List.of("-c", one, three),
                List.of("-c", one, "-c", two, three),
                List.of("-c", two, "-c", three, one),
                List.of("-c", one, two, three),
                List.of("-c", one, "-c", two, child),
                List.of("-p", one, "-c", two, three));
        for (List<Object> arguments : calls) {
            Path stock = lab.file("stock");
            Program.btrfs("send", arguments).output(stock).check();
            assertThat(skeleton(Streams.send(lab, arguments)))
                    .as("%s", arguments)
                    .isEqualTo(skeleton(stock));
        }
    }

    private static List<Command> skeleton(Path stream) throws IOException {
        return Streams.commands(stream, Command.class).stream()
                .filter(command -> command instanceof Command.Subvol
                        || command instanceof Command.Snapshot
                        || command instanceof Command.End)
                .toList();
    }

    @Test
    void severalSnapshotsArriveFromOneCall() throws IOException {
        Program.inProcess("send", "-e", history.snap(1), history.snap(2))
                .pipe(Program.inProcess("receive", target))
                .check();
        Program.inProcess("send", "-c", history.snap(2), history.snap(3))
                .pipe(Program.inProcess("receive", target))
                .check();
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, replica(snapshot));
        }
    }

    @Test
    void writesAPrivateFileOrTruncatesAnExistingOne() throws IOException {
        Path file = lab.file("stream");
        assertThat(Program.inProcess("send", "-f", file, history.snap(3))
                        .check()
                        .out())
                .isEmpty();
        assertThat(Program.of("stat", "-c", "%a", file).check().out()).isEqualTo("600\n");
        Program.inProcess("send", "-f", file, history.snap(1)).check();
        assertThat(file).hasSameBinaryContentAs(Streams.send(lab, history.snap(1)));
    }

    @Test
    void noDataDescribesTheChangesWithoutTheirBytes() throws IOException {
        Path stream = Streams.send(lab, "--no-data", "-p", history.snap(1), history.snap(2));
        List<Command.UpdateExtent> updates = Streams.commands(stream, Command.UpdateExtent.class);

        assertThat(Files.size(stream)).isLessThan(KIB);
        assertThat(updates).extracting(Command::path).containsOnly(Bytes.of("file 2"));
        assertThat(updates.stream().mapToLong(Command.UpdateExtent::length).sum())
                .isEqualTo(200_000);
    }

    @Test
    void theSameSnapshotsGiveTheSameBytes() throws IOException {
        History random = History.random(source.directory("random"), 11, 2, 300);
        List<Object> arguments = List.of("--compressed-data", "-p", random.snap(1), random.snap(2));
        Path again = lab.file("again");
        Program.of("taskset", "-c", firstCpu(), Project.launcher(), "send", arguments)
                .output(again)
                .check();
        assertThat(again).hasSameBinaryContentAs(Streams.send(lab, arguments));
    }

    private static String firstCpu() throws IOException {
        return Files.readString(Path.of("/proc/self/status"))
                .replaceFirst("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
    }

    @Test
    void refusesWhatItCannotSendAndWritesNothing() throws IOException {
        Path foreign = Btrfs.snapshot(Btrfs.create(target.resolve("other")), target.resolve("foreign"));
        Path snapshot = history.snap(1);
        refuses(List.of(live.top()), live.top(), "read-only", "snapshot -r");
        refuses(List.of("-p", live.top(), snapshot), live.top(), "read-only");
        refuses(List.of("-c", live.top(), snapshot), live.top(), "read-only");
        refuses(List.of("-p", source.path().resolve("absent"), snapshot), "absent", "No such file");
        refuses(List.of(source.directory("plain")), "plain", "subvolume");
        refuses(List.of(lab.tmpfs(MIB).path()), "btrfs");
        refuses(List.of("-p", foreign, snapshot), "foreign", "filesystem");
        Program.jbtrfs("send", snapshot).unprivileged().run().assertError("snap.1", "root");
    }

    private static void refuses(List<Object> arguments, Object... fragments) throws IOException {
        Outcome outcome = Program.inProcess("send", arguments).run();
        outcome.assertError(fragments);
        assertThat(outcome.out()).isEmpty();
    }

    @Test
    void failsWhenItsOutputDoes() throws IOException {
        Path full = lab.tmpfs(64 * KIB).path().resolve("stream");
        Program.inProcess("send", "-f", full, history.snap(3)).run().assertError("No space");
    }

    @Test
    void refusesToWriteToATerminal() throws IOException {
        Outcome outcome = Program.of("script", "-qec", Project.launcher() + " send " + history.snap(1), "/dev/null")
                .run();
        outcome.assertExit(1);
        assertThat(outcome.out()).contains("ERROR: ", "terminal").doesNotContain("btrfs-stream");
    }
}
