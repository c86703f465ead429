package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Gate;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Streams that are cut, damaged or no streams at all. */
class BadInputTest extends Receiving {
    private static final int VERSION_AT = 13;

    @ParameterizedTest(name = "{0}, incremental: {1}")
    @CsvSource({"--proto=1,false", "--proto=1,true", "--compressed-data,false", "--compressed-data,true"})
    void cutsAndFlippedBitsLeaveTheDirectoryAsItWas(String option, boolean incremental) throws IOException {
        if (incremental) {
            receive(full()).assertSuccess();
        }
        Path intact = incremental ? increment(option) : full(option);
        byte[] stream = Files.readAllBytes(intact);
        List<Long> commands = Streams.offsets(intact);
        List<String> before = Trees.names(target);
        LongStream seeds = Soak.seeds(250, 5000);
        for (long seed : seeds.toArray()) {
            SplittableRandom random = new SplittableRandom(seed);
            // Most bytes are file data, so half of the positions aim at the start of a command.
            long nearCommand = commands.get(random.nextInt(commands.size())) + random.nextInt(-17, 30);
            int position = random.nextBoolean()
                    ? random.nextInt(stream.length)
                    : Math.clamp(nearCommand, 0, stream.length - 1);
            byte[] flipped = stream.clone();
            // That one bit would turn version 2 into version 3, of which this is a valid stream.
            flipped[position] ^=
                    (byte) (1 << random.nextInt(position == VERSION_AT && stream[position] == 2 ? 1 : 0, 8));
            for (byte[] damaged : List.of(Arrays.copyOf(stream, position), flipped)) {
                Path file = Files.write(intact.resolveSibling("seed-" + seed + "-position-" + position), damaged);
                Program.inProcess("receive", "-f", file, target).run().assertError("offset");
                assertThat(Trees.names(target)).as("after %s", file).isEqualTo(before);
                Files.delete(file);
            }
        }
        receive(intact).assertSuccess();
        assertThat(Program.btrfs("subvolume", "list", target).check().out().lines())
                .hasSize(before.size() + 1);
    }

    @Test
    void whatCameWholeBeforeACutStays() throws IOException {
        Program.of("cat", full(), increment())
                .pipe(Program.of("head", "-c", -3))
                .pipe(Program.inProcess("receive", target))
                .run()
                .assertError("EOF");
        assertReceived(first);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '"', textBlock = """
            empty  # true
            banner # echo 'Welcome to the backup host'; cat
            zstd   # zstd
            gzip   # gzip
            xz     # xz
            age    # age -r $(age-keygen 2> /dev/null | age-keygen -y)
            """)
    void otherInputIsCalledWhatItLooksLike(String kind, String filter) throws IOException {
        Path input = lab.file("input");
        Program.shell(lab.directory(), filter).input(full()).output(input).check();
        Outcome outcome = receive(input);
        outcome.assertError();
        assertThat(outcome.errorLine()).containsPattern("\\b" + kind + "\\b");
        assertHolds();
    }

    @Test
    void aStreamWithoutDataIsNoBackup() throws IOException {
        receive(full("--no-data")).assertError("--no-data", "--dump", "diff");
        Program.btrfs("send", "--no-data", first)
                .pipe(Program.inProcess("receive", target))
                .run()
                .assertError("--no-data");
        receive(full("--no-data"), "-E", 0).assertExit(1);
        assertThat(Trees.names(target)).doesNotContain("snap.1");
    }

    @Test
    void anUnknownCommandIsRefused() throws IOException {
        byte[] stream = Files.readAllBytes(full());
        ByteBuffer unknown =
                ByteBuffer.allocate(10).order(ByteOrder.LITTLE_ENDIAN).putShort(4, (short) 77);
        CRC32C crc = new CRC32C();
        crc.update(new byte[] {-1, -1, -1, -1});
        crc.update(unknown.array());
        unknown.putInt(6, ~(int) crc.getValue());
        int end = stream.length - 10;
        ByteBuffer spliced = ByteBuffer.allocate(stream.length + 10)
                .put(stream, 0, end)
                .put(unknown)
                .put(stream, end, 10);

        receive(Files.write(lab.file("unknown"), spliced.array())).assertError("offset " + end, "77", "unknown");
        assertHolds();
    }

    @Test
    void anErrorNamesTheOffsetTheCommandThePathAndTheCause() throws IOException {
        Path stream = Streams.full(lab, 1, "bad", mkfile("fine"), new Command.Rmdir(b("not\nthere")));
        receive(stream).assertError("offset " + Streams.offsets(stream).get(2), "rmdir", "not\\nthere", "No such file");
        assertHolds();
    }

    @Test
    void commandsOutsideASubvolumeAreRefused() throws IOException {
        receive(Streams.of(lab, 1, List.of(mkfile("loose")))).assertError("mkfile", "loose");
        assertHolds();
    }

    @Test
    void anExistingNameIsNeverReplaced() throws IOException {
        Path existing = Files.createDirectory(target.resolve("snap.1"));
        receive(full()).assertError("snap.1", "exists");
        assertThat(existing).isEmptyDirectory();

        Files.delete(existing);
        Gate gate = new Gate(lab, 1000);
        try (Running running = gate.stage()
                .input(full())
                .pipe(Program.inProcess("receive", target))
                .start()) {
            awaitDraft();
            Files.createDirectory(existing);
            gate.open();
            running.finish().assertError("snap.1", "exists");
        }
        assertThat(existing).isEmptyDirectory();
        assertHolds("snap.1");
    }

    @Test
    void toleratedErrorsLeaveAWritablePartial() throws IOException {
        Path stream = Streams.full(
                lab,
                1,
                "torn",
                new Command.Unlink(b("absent 1")),
                mkfile("between"),
                new Command.Unlink(b("absent 2")),
                mkfile("after"),
                write("after", "saved"));
        Outcome outcome = receive(stream, "-E", 3);

        outcome.assertExit(1);
        assertThat(outcome.err()).contains("absent 1", "absent 2", "torn.partial");
        assertHolds("torn.partial");
        Path partial = target.resolve("torn.partial");
        assertThat(partial.resolve("after")).hasContent("saved");
        assertThat(Btrfs.isReadOnly(partial)).isFalse();
        assertThat(Btrfs.receivedUuid(partial)).isEmpty();

        Btrfs.delete(partial);
        receive(stream, "-E", 2).assertExit(1);
        assertThat(Trees.names(target)).doesNotContain("torn");
        assertThat(partial.resolve("after")).doesNotExist();
        receive(stream, "-E", 0, "-e").assertExit(1);
    }

    @Test
    void salvageSkipsADamagedCommandAndKeepsWhatPrecedesACut() throws IOException {
        Path stream =
                Streams.full(lab, 1, "torn", mkfile("a"), write("a", "damaged"), mkfile("b"), write("b", "saved"));
        byte[] bytes = Files.readAllBytes(stream);
        bytes[Math.toIntExact(Streams.offsets(stream).get(3)) - 1] ^= 1;
        receive(Files.write(stream, Arrays.copyOf(bytes, bytes.length - 1)), "-E", 0)
                .assertExit(1);

        assertHolds("torn.partial");
        assertThat(target.resolve("torn.partial/a")).isEmptyFile();
        assertThat(target.resolve("torn.partial/b")).hasContent("saved");
    }

    @Test
    void toleranceChangesNothingForAGoodStream() throws IOException {
        receive(full(), "--max-errors=0").assertSuccess();
        assertReceived(first);
    }
}
