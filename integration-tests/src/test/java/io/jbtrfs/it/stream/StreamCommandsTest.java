package io.jbtrfs.it.stream;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Chattr;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.FileType;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** {@code receive --dump}, {@code stream check} and {@code stream convert}, on streams that stock btrfs made. */
@KernelTest
class StreamCommandsTest {
    private static final String ODD_NAME = "odd \n\\\udcff\033";

    private static History history;
    private static Path full;
    private static Path incremental;
    private static Path both;
    private static Path cut;

    @BeforeAll
    static void send(Lab lab) throws IOException {
        history = new History(lab.btrfs("compress=zstd").path());
        Editor live = history.live();
        live.mkdir("dir", "gone");
        live.write("dir/prose", Data.prose(1, 300_000));
        live.write("dir/noise", Data.noise(2, 200_000));
        live.write(ODD_NAME, "x");
        live.symlink("symlink", ODD_NAME);
        live.link("dir/noise", "link");
        live.special("fifo", FileType.FIFO, DeviceNumber.NONE);
        live.special("socket", FileType.SOCKET, DeviceNumber.NONE);
        live.special("device", FileType.BLOCK_DEVICE, new DeviceNumber(240, 300));
        live.setXattr("dir", "user.note", "plain");
        history.snapshot();
        live.remove("gone", "link");
        live.removeXattr("dir", Bytes.of("user.note"));
        live.reflink("dir/noise", "copy");
        live.punch("dir/prose", 8192, 65_536);
        live.truncate("dir/prose", 400_000);
        live.chattr("dir/noise", Chattr.NODUMP, true);
        history.snapshot();
        full = lab.file("full");
        incremental = lab.file("incremental");
        both = lab.file("both");
        Program.btrfs("send", "--compressed-data", "-f", full, history.snap(1)).check();
        Program.btrfs("send", "--compressed-data", "-f", incremental, "-p", history.snap(1), history.snap(2))
                .check();
        Program.of("cat", full, incremental).output(both).check();
        cut = Files.write(lab.file("cut"), Arrays.copyOf(Files.readAllBytes(full), (int) Files.size(full) / 2));
    }

    @Test
    void theDumpIsStocksInTheNewerFormatAndCoversEveryStream() throws IOException {
        List<String> stock = new ArrayList<>();
        for (Path stream : List.of(full, incremental)) {
            Program.btrfs("receive", "--dump", "-f", stream)
                    .env("TZ", "Asia/Kolkata")
                    .check()
                    .out()
                    .lines()
                    .map(line -> line.replace(", ", " ").replace(" data=", " "))
                    .forEach(stock::add);
        }
        Outcome ours = Program.jbtrfs("receive", "--dump")
                .env("TZ", "Asia/Kolkata")
                .input(both)
                .check();
        assertThat(ours.out().lines()).containsExactlyElementsOf(stock);
        assertThat(ours.err()).isEmpty();
        assertThat(stock.stream().map(line -> line.split(" ", 2)[0]).distinct()).hasSizeGreaterThanOrEqualTo(22);
        assertThat(Program.inProcess("receive", "--dump", "-e", "-f", both)
                        .check()
                        .out())
                .contains("./snap.1")
                .doesNotContain("./snap.2");
    }

    @Test
    void theJsonDumpKeepsNamesAndSaysWhenItIsIncomplete() throws IOException {
        Map<String, String> whole = json(Program.jbtrfs("receive", "--dump", "--format", "json", "-f", both)
                .check());
        assertThat(whole)
                .containsEntry("/__header/version", "1")
                .containsEntry("/dump/commands/0/command", "subvol")
                .containsEntry("/dump/commands/0/stream_offset", "17")
                .containsEntry("/dump/error", "null")
                .containsValue(ODD_NAME);
        assertThat(whole.values()).filteredOn("end"::equals).hasSize(2);

        Outcome broken = Program.inProcess("--format", "json", "receive", "--dump", "-f", cut)
                .run();
        broken.assertError("unexpected EOF");
        assertThat(json(broken).get("/dump/error")).contains("unexpected EOF");
    }

    @Test
    void theJsonDumpOfALongStreamFitsASmallHeap(Lab lab) throws IOException {
        List<Command> commands =
                new ArrayList<>(Collections.nCopies(30_000, new Command.Unlink(Bytes.of("x".repeat(4000)))));
        commands.add(new Command.End());
        Path stream = StreamFiles.write(lab.sparseFile(0), 1, commands);
        Outcome count = Program.jbtrfs("receive", "--dump", "--format", "json", "-f", stream)
                .env("JBTRFS_JAVA_OPTIONS", "-Xmx48m")
                .pipe(Program.of("grep", "-c", "\"unlink\""))
                .check();
        assertThat(count.out().strip()).isEqualTo("30000");
    }

    @Test
    void checkReportsEveryFileAndFailsIfOneIsFaulty(Lab lab) throws IOException {
        Outcome text = Program.jbtrfs("stream", "check", cut, both).run();
        text.assertError(cut, "stream offset", "unexpected EOF");
        assertThat(text.out())
                .contains("snap.1 is intact", "snap.2 is intact", "parent        " + Btrfs.uuid(history.snap(1)))
                .doesNotContain(cut.toString());

        Outcome outcome = Program.inProcess("stream", "check", "--format", "json", both, lab.file("missing"))
                .run();
        outcome.assertError("missing", "No such file");
        assertThat(json(outcome))
                .containsEntry("/stream-check/0/error", "null")
                .containsEntry("/stream-check/0/subvolumes/0/parent_uuid", "null")
                .containsEntry("/stream-check/0/subvolumes/0/decoded_bytes", "300000")
                .containsEntry("/stream-check/0/subvolumes/0/written_bytes", "200001")
                .containsEntry(
                        "/stream-check/0/subvolumes/1/uuid",
                        Btrfs.uuid(history.snap(2)).toString())
                .containsEntry("/stream-check/0/subvolumes/1/cloned_bytes", "200000")
                .containsEntry("/stream-check/0/subvolumes/1/stream_bytes", Long.toString(Files.size(incremental)))
                .hasEntrySatisfying(
                        "/stream-check/1/error", error -> assertThat(error).contains("No such file"));
    }

    @Test
    void checkTellsWhatIsNoBackup() throws IOException {
        assertThat(Program.btrfs("send", "--no-data", history.snap(1))
                        .pipe(Program.inProcess("stream", "check"))
                        .check()
                        .out())
                .contains("no backup");
        Program.of("gzip", "-c", incremental)
                .pipe(Program.inProcess("stream", "check", "-"))
                .run()
                .assertError("standard input", "gzip -d");
    }

    @Test
    void convertsThereAndBackInAPipe(Lab lab) throws IOException {
        Path target = lab.btrfs().path();
        Outcome outcome = Program.jbtrfs("stream", "convert", "--proto", 1)
                .input(both)
                .pipe(Program.jbtrfs("stream", "convert", "--proto", 2, "--compress", "zstd"))
                .pipe(Program.btrfs("-q", "receive", target))
                .check();
        assertThat(outcome.err().lines()).containsExactly("WARNING: dropped commands that set chattr flags: 1");
        Btrfs.assertReplica(history.snap(2), target.resolve("snap.2"));
    }

    @Test
    void convertReportsAsJsonAndDestroysNothing(Lab lab) throws IOException {
        Path out = lab.file("out");
        assertThat(json(Program.inProcess("stream", "convert", "--proto", 1, "-f", both, "-o", out, "--format", "json")
                        .check()))
                .containsEntry("/stream-convert/subvolumes", "2")
                .containsEntry("/stream-convert/output_bytes", Long.toString(Files.size(out)))
                .containsEntry("/stream-convert/losses/file_flags", "1");

        byte[] before = Files.readAllBytes(out);
        Program.inProcess("stream", "convert", "--proto", 2, "-f", out, "-o", out)
                .run()
                .assertError("same file");
        Program.inProcess("stream", "convert", "--proto", 2, "-f", "/dev/null", "-o", out)
                .run()
                .assertError("empty");
        assertThat(out).hasBinaryContent(before);
        Program.inProcess("stream", "convert", "--proto", 2, "-f", out, "-o", "/dev/full")
                .run()
                .assertError("/dev/full", "No space");
        for (String mistake : List.of(
                "--proto 3",
                "--proto 1 --compress zstd",
                "--proto 2 --compress lzo",
                "--proto 2 --format json",
                "-q")) {
            Program.inProcess("stream", "convert", "-f", out, List.of(mistake.split(" ", -1)))
                    .run()
                    .assertExit(2);
        }
    }

    /** Every scalar, by its JSON pointer. */
    private static Map<String, String> json(Outcome outcome) throws IOException {
        Map<String, String> values = new HashMap<>();
        try (JsonParser parser = new JsonFactory().createParser(outcome.out())) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isScalarValue()) {
                    values.put(parser.getParsingContext().pathAsPointer().toString(), parser.getText());
                }
            }
        }
        return values;
    }
}
