package io.jbtrfs.it.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamConverter.Target;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Converted streams, received by stock btrfs. */
@KernelTest
class ConversionTest {
    private static final int SECTOR = 4096;
    private static final Command END = new Command.End();

    @ParameterizedTest
    @CsvSource({"zstd, false", "lzo, true"})
    void version2BecomesVersion1(String algorithm, boolean oneStream, Lab lab) throws IOException {
        History history = history(lab.btrfs("compress=" + algorithm).path());
        Path target = lab.btrfs().path();
        Path original = lab.file("v2");
        Path converted = lab.file("v1");
        for (List<Object> what : List.<List<Object>>of(
                List.of(history.snap(1)), List.of("-p", history.snap(1), history.snap(2), history.snap(3)))) {
            Program.btrfs("send", "--compressed-data", oneStream ? List.of("-e") : List.of(), "-f", original, what)
                    .check();
            StreamFiles.convert(original, converted, Target.VERSION_1);
            assertThat(Program.btrfs("receive", "--dump", "-f", converted)
                            .check()
                            .out())
                    .doesNotContain("encoded_write", "fallocate");
            Program.btrfs("receive", "-f", converted, target).check();
        }
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, target.resolve(snapshot.getFileName()));
        }
    }

    @Test
    void version1BecomesCompressedVersion2(Lab lab) throws IOException {
        History history = history(lab.btrfs().path());
        Mount target = lab.btrfs();
        Path original = lab.file("v1");
        Path converted = lab.file("v2");
        for (List<Object> what : List.<List<Object>>of(
                List.of(history.snap(1)), List.of("-p", history.snap(1), history.snap(2), history.snap(3)))) {
            Program.btrfs("send", "-f", original, what).check();
            StreamFiles.convert(original, converted, Target.VERSION_2_ZSTD);
            assertThat(Files.size(converted)).isLessThan(Files.size(original) / 2);
            Program.btrfs("receive", "-f", converted, target.path()).check();
        }
        // Encoded writes bypass the page cache, so this has the kernel decode our frames.
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, target.path().resolve(snapshot.getFileName()));
        }
        assertThat(Extents.of(target.path().resolve("snap.1/prose")).compressedBytes())
                .isGreaterThanOrEqualTo(1_000_000);
        target.close();
        Btrfs.check(target.image());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void randomCommandsGiveTheSameFilesInEveryVersion(boolean withTopTimes, Lab lab) throws IOException {
        Mount mount = lab.btrfs();
        for (long seed : Soak.seeds(1, 50).toArray()) {
            Path original = StreamFiles.write(lab.file("original"), 2, randomSubvolume(seed, withTopTimes));
            Path expected = mount.directory("original" + seed);
            Program.btrfs("receive", "-f", original, expected).check();
            for (Target target : Target.values()) {
                Path converted = lab.file("converted");
                StreamFiles.convert(original, converted, target);
                Path actual = mount.directory(target + "-seed-" + seed);
                Program.btrfs("receive", "-f", converted, actual).check();
                String compared = withTopTimes ? "snap" : "snap/dir";
                Trees.assertSame(expected.resolve(compared), actual.resolve(compared));
                assertThat(Trees.names(actual.resolve("snap"))).containsExactly("dir");
            }
        }
    }

    @Test
    void aPunchStaysAHoleAndOnePastTheEndFailsRatherThanGrowTheFile(Lab lab) throws IOException {
        Mount mount = lab.btrfs();
        Path inside = mount.directory("inside");
        Program.btrfs("receive", "-f", punched(lab, SECTOR, 8 * SECTOR), inside).check();
        assertThat(Extents.of(inside.resolve("snap/file")).dataBytes()).isEqualTo(2 * SECTOR);

        for (long[] range :
                new long[][] {{SECTOR, 9 * SECTOR}, {9 * SECTOR, SECTOR}, {9 * SECTOR, 101}, {0, 100 * SECTOR}}) {
            Path target = mount.directory("past-" + range[0] + "-" + range[1]);
            Outcome outcome = Program.btrfs("receive", "-f", punched(lab, range[0], range[1]), target)
                    .run();
            outcome.assertExit(1);
            assertThat(outcome.err()).contains("failed to clone");
            Path ours = mount.directory("ours-" + range[0] + "-" + range[1]);
            Program.inProcess("receive", "-f", punched(lab, range[0], range[1]), ours)
                    .run()
                    .assertError("clone");
        }
    }

    /** A version 1 stream that punches a file of nine sectors and 100 bytes. */
    private static Path punched(Lab lab, long offset, long length) throws IOException {
        Bytes file = Bytes.of("file");
        List<Command> commands = List.of(
                subvol(),
                times(Bytes.EMPTY),
                new Command.Mkfile(file, 257),
                new Command.Write(file, 0, ByteBuffer.wrap(Data.noise(1, 9 * SECTOR + 100))),
                new Command.Fallocate(file, 3, offset, length),
                END);
        Path converted = lab.file("converted");
        StreamFiles.convert(StreamFiles.write(lab.file("original"), 2, commands), converted, Target.VERSION_1);
        return converted;
    }

    private static History history(Path directory) throws IOException {
        History history = new History(directory);
        Editor live = history.live();
        live.write("prose", Data.prose(1, 1_000_123));
        live.write("noise", Data.noise(2, 150_001));
        live.write("small", Data.prose(3, 1500));
        live.write("two zeros", new byte[2]);
        live.write("shrinks", Data.prose(4, 300_000));
        live.write("hollow end", Data.prose(5, 100_100));
        history.snapshot();
        live.punch("prose", 2 * SECTOR, 40 * SECTOR);
        live.writeAt("prose", 500_001, Data.prose(6, 200_000));
        live.punch("noise", SECTOR, SECTOR);
        live.truncate("shrinks", 10_000);
        live.truncate("shrinks", 150_000);
        live.punch("hollow end", 3 * SECTOR, 1 << 20);
        live.writeAt("small", 70_000, Data.prose(7, 9000));
        live.reflink("prose", "copy");
        history.snapshot();
        live.writeAt("copy", 0, Data.prose(8, 3 * SECTOR));
        live.remove("small");
        history.snapshot();
        return history;
    }

    private static List<Command> randomSubvolume(long seed, boolean withTopTimes) {
        Random random = new Random(seed);
        List<Command> commands = new ArrayList<>(List.of(subvol(), new Command.Mkdir(Bytes.of("dir"), 257)));
        if (withTopTimes) {
            commands.add(times(Bytes.EMPTY));
        }
        for (int i = 0; i < 100; i++) {
            addRandomFile(Bytes.of("dir/" + i), random, commands);
        }
        commands.addAll(List.of(times(Bytes.of("dir")), END));
        return commands;
    }

    private static void addRandomFile(Bytes path, Random random, List<Command> commands) {
        commands.add(new Command.Mkfile(path, 0));
        int size = 0;
        for (int step = 0; step < 8; step++) {
            int offset = position(random);
            int length = 1 + position(random);
            switch (random.nextInt(5)) {
                case 0, 1 -> {
                    commands.add(new Command.Write(path, offset, ByteBuffer.wrap(Data.prose(offset, length))));
                    size = Math.max(size, offset + length);
                }
                case 2 -> {
                    commands.add(new Command.Fallocate(path, 3, position(random), length));
                    commands.add(new Command.Truncate(path, offset));
                    size = offset;
                }
                case 3 -> {
                    commands.add(new Command.Fallocate(path, Command.Fallocate.ZERO_RANGE, offset, length));
                    size = Math.max(size, offset + length);
                }
                default -> {
                    int end = Math.min(size, Math.ceilDiv(offset + length, SECTOR) * SECTOR);
                    if (offset < end) {
                        commands.add(new Command.Fallocate(path, 3, offset, end - offset));
                        commands.add(new Command.Chmod(path, 0644));
                    }
                }
            }
        }
        commands.add(times(path));
    }

    private static int position(Random random) {
        return random.nextInt(12) * SECTOR + (random.nextBoolean() ? 0 : random.nextInt(SECTOR));
    }

    private static Command subvol() {
        return new Command.Subvol(Bytes.of("snap"), UUID.randomUUID(), 1);
    }

    private static Command times(Bytes path) {
        Timestamp time = new Timestamp(1_000_000_000, 5);
        return new Command.Utimes(path, time, time, time, time);
    }
}
