package io.jbtrfs.stream;

import static io.jbtrfs.stream.Streams.END;
import static io.jbtrfs.stream.Streams.FILE;
import static io.jbtrfs.stream.Streams.ID;
import static io.jbtrfs.stream.Streams.SUBVOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.ConversionReport.Loss;
import io.jbtrfs.stream.StreamConverter.Target;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StreamConverterTest {
    private static final Bytes SCRATCH = HoleCloner.scratchName(ID);
    private static final Command TOP_TIMES =
            new Command.Utimes(Bytes.EMPTY, Timestamp.ZERO, Timestamp.ZERO, Timestamp.ZERO, null);

    private final ByteArrayOutputStream output = new ByteArrayOutputStream();
    private ConversionReport report;

    @Test
    void version1GetsDecodedAndSplitWritesAndAReportOfWhatIsDropped() throws Exception {
        ByteBuffer data = Streams.noise(100_000, 1);
        List<Command> later = Streams.samples(3).subList(22, 25);
        assertThat(convert(
                        Target.VERSION_1,
                        new Command.Write(FILE, 5, data),
                        later.get(0),
                        later.get(1),
                        later.get(2),
                        new Command.Fallocate(FILE, 1, 0, 9)))
                .containsExactly(
                        new Command.Write(FILE, 5, data.slice(0, 61_440)),
                        new Command.Write(FILE, 61_445, data.slice(61_440, 38_560)),
                        new Command.Write(FILE, 0, Bytes.of("ell").asBuffer()));
        assertThat(Stream.of(Loss.FILE_FLAGS, Loss.VERITY, Loss.PREALLOCATIONS).map(report::count))
                .containsOnly(1L);
        assertThat(report.outputBytes()).isEqualTo(output.size());
    }

    @Test
    void aPunchBeforeLaterDataIsClonedAndTheTopDirectorysTimesAreSetAgain() throws Exception {
        Command write = zeros(20_000, 1);
        List<Command> expected = new ArrayList<>(List.of(TOP_TIMES, zeros(100, 3996)));
        expected.addAll(HoleCloner.commands(FILE, 4096, 8192, ID, 7));
        expected.addAll(List.of(zeros(12_288, 12), write, TOP_TIMES));
        assertThat(convert(Target.VERSION_1, TOP_TIMES, punch(100, 12_200), write))
                .isEqualTo(expected);
    }

    @Test
    void withoutThoseTimesAHoleIsFilledUnlessItIsHuge() throws Exception {
        assertThat(convert(Target.VERSION_1, punch(0, 8192), zeros(8192, 1)))
                .containsExactly(zeros(0, 8192), zeros(8192, 1));
        assertThat(report.count(Loss.FILLED_HOLES)).isOne();
        assertThat(report.count(Loss.TOP_DIRECTORY_TIMES)).isZero();
        assertThat(convert(Target.VERSION_1, punch(0, 1L << 31), zeros(1L << 31, 1)))
                .hasSize(6);
        assertThat(report.count(Loss.TOP_DIRECTORY_TIMES)).isOne();
    }

    @Test
    void aStreamThatChangesTheTopDirectoryItselfKeepsItsHoles() throws Exception {
        assertThat(convert(
                        Target.VERSION_1,
                        new Command.Unlink(Bytes.of("old")),
                        punch(0, 8192),
                        zeros(8192, 1),
                        TOP_TIMES))
                .containsSequence(HoleCloner.commands(FILE, 0, 8192, ID, 7))
                .containsOnlyOnce(TOP_TIMES);
        assertThat(Stream.of(Loss.values()).map(report::count)).containsOnly(0L);
    }

    @Test
    void aTruncateClipsThePunchesBeforeIt() throws Exception {
        assertThat(convert(
                        Target.VERSION_1,
                        punch(0, 10),
                        punch(4096, 1L << 60),
                        punch(1L << 61, 1),
                        new Command.Truncate(FILE, 9000)))
                .containsExactly(zeros(0, 10), new Command.Truncate(FILE, 4096), new Command.Truncate(FILE, 9000));
    }

    @Test
    void aPunchThatMayPassTheEndIsGuarded() throws Exception {
        assertThat(convert(Target.VERSION_1, punch(0, 8192)))
                .containsExactly(new Command.Clone(FILE, 0, 4096, ID, 7, FILE, 4096), zeros(0, 8192));
        Command elsewhere = new Command.Write(Bytes.of("other"), 1 << 20, ByteBuffer.allocate(1));
        assertThat(convert(Target.VERSION_1, punch(4096, 10), elsewhere))
                .containsExactly(
                        new Command.Mkfile(SCRATCH, 0),
                        new Command.Clone(SCRATCH, 0, 10, ID, 7, FILE, 4096),
                        new Command.Unlink(SCRATCH),
                        zeros(4096, 10),
                        elsewhere);
        assertThat(report.count(Loss.GUARDED_HOLES)).isOne();
    }

    @Test
    void whatVersion1CannotExpressFailsAndLeavesNoEnd() {
        Map.of(
                        new Command.Fallocate(FILE, 8, 0, 4096),
                        "cannot express fallocate mode 8",
                        new Command.Fallocate(FILE, 0, 0, 4096),
                        "may grow the file",
                        punch(1, Long.MAX_VALUE),
                        "beyond the largest possible file",
                        punch(0, 1L << 60),
                        "and the limit is")
                .forEach((command, message) -> {
                    assertThatThrownBy(() -> convert(Target.VERSION_1, command))
                            .hasMessageContainingAll("stream offset", "dir/file", message);
                    assertThatThrownBy(() -> Streams.decode(output.toByteArray()))
                            .isInstanceOf(StreamException.class);
                });
    }

    @Test
    void version2MergesOnlyAdjacentWritesToOneFile() throws Exception {
        Command other = new Command.Write(Bytes.of("other"), 200_011, ByteBuffer.allocate(1));
        assertThat(convert(Target.VERSION_2, zeros(0, 100_000), zeros(100_000, 100_000), zeros(200_001, 10), other))
                .containsExactly(zeros(0, 131_072), zeros(131_072, 68_928), zeros(200_001, 10), other);
    }

    @Test
    void compressedWritesStartOnASectorAndNoiseStaysPlain() throws Exception {
        Command noise = new Command.Write(FILE, 1 << 20, Streams.noise(20_000, 1));
        List<Command> commands = convert(Target.VERSION_2_ZSTD, zeros(4000, 150_096), noise, zeros(0, 1000));
        assertThat(commands).hasSize(5).startsWith(zeros(4000, 96)).contains(noise);
        assertThat(commands.stream()
                        .filter(Command.EncodedWrite.class::isInstance)
                        .map(Command.EncodedWrite.class::cast)
                        .map(c -> c.offset() + "+" + c.length()))
                .containsExactly("4096+131072", "135168+18928", "0+1000");
    }

    @Test
    void aConvertedStreamNeverLooksLikeVersion1() throws Exception {
        StreamConverter.convert(
                Streams.reader(Streams.encode(1, SUBVOL, zeros(0, 2), END)),
                Channels.newChannel(output),
                Target.VERSION_2);
        assertThat(Streams.decode(output.toByteArray())).containsExactly(SUBVOL, zeros(0, 1), zeros(1, 1), END);
    }

    /** Converts one subvolume, and gives what lies between its start and its end. */
    private List<Command> convert(Target target, Command... commands) throws IOException {
        List<Command> input = new ArrayList<>(List.of(SUBVOL, END));
        input.addAll(1, List.of(commands));
        output.reset();
        report = StreamConverter.convert(Streams.reader(Streams.encode(3, input)), Channels.newChannel(output), target);
        List<Command> converted = Streams.decode(output.toByteArray());
        assertThat(output.toByteArray()[13]).isEqualTo((byte) target.version());
        assertThat(converted).startsWith(SUBVOL).endsWith(END);
        return converted.subList(1, converted.size() - 1);
    }

    private static Command punch(long offset, long length) {
        return new Command.Fallocate(FILE, 3, offset, length);
    }

    private static Command zeros(long offset, int length) {
        return new Command.Write(FILE, offset, ByteBuffer.allocate(length));
    }
}
