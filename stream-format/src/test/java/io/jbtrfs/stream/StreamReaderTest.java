package io.jbtrfs.stream;

import static io.jbtrfs.stream.Streams.END;
import static io.jbtrfs.stream.Streams.FILE;
import static io.jbtrfs.stream.Streams.SUBVOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Timestamp;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StreamReaderTest {
    @Test
    void readsConcatenatedStreamsOfDifferentVersionsAByteAtATime() throws Exception {
        byte[] input = Streams.join(Streams.encode(3, Streams.samples(3)), Streams.encode(1, Streams.samples(1)));
        StreamReader reader = new StreamReader(new Source(input, 1));
        assertThat(Streams.decode(reader))
                .isEqualTo(Stream.concat(Streams.samples(3).stream(), Streams.samples(1).stream())
                        .toList());
        assertThat(reader.version()).isEqualTo(1);
        assertThat(reader.offset()).isEqualTo(input.length);
        assertThat(reader.commandOffset()).isEqualTo(input.length - 10);
    }

    @Test
    void previewsEachPathOnceUpToTheEndOrACut() throws Exception {
        Bytes other = Bytes.of("other");
        byte[] stream = Streams.encode(
                2,
                SUBVOL,
                new Command.Mkfile(FILE, 257),
                new Command.Chmod(FILE, 0644),
                new Command.Unlink(other),
                END);
        assertThat(preview(Streams.join(stream, stream))).containsExactly(FILE, other);
        assertThat(preview(Arrays.copyOf(stream, stream.length - 11))).containsExactly(FILE);
    }

    private static List<Bytes> preview(byte[] input) throws Exception {
        List<Bytes> paths = new ArrayList<>();
        StreamReader reader = Streams.reader(input);
        reader.nextStream();
        for (int i = 0; i < 3; i++) {
            reader.next();
            reader.previewPaths(paths::add);
        }
        return paths;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void readsNoMoreOftenAndNoFurtherThanItMust(boolean exact) throws Exception {
        byte[] stream = Streams.encode(2, Streams.samples(2));
        Source source = new Source(Streams.join(stream, new byte[100]), Integer.MAX_VALUE);
        StreamReader reader = exact ? StreamReader.exact(source) : new StreamReader(source);
        reader.nextStream();
        for (Command command : Streams.samples(2)) {
            assertThat(reader.next()).isEqualTo(command);
        }
        assertThat(source.reads).isEqualTo(exact ? Streams.samples(2).size() : 1);
        assertThat(source.bytes.remaining()).isEqualTo(exact ? 100 : 0);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void everyCutAndEveryFlippedBitIsNoticedOrHarmless(int version) throws Exception {
        byte[] stream = Streams.encode(version, Streams.samples(version));
        for (int length = 1; length < stream.length; length++) {
            StreamException cut = failure(Arrays.copyOf(stream, length));
            assertThat(cut).hasMessageContaining("unexpected EOF");
            assertThat(cut.isSkippable()).isFalse();
        }
        for (int bit = 0; bit < stream.length * 8; bit++) {
            byte[] flipped = stream.clone();
            flipped[bit / 8] ^= (byte) (1 << bit % 8);
            if (version == 2 && flipped[13] == 3) {
                assertThat(Streams.decode(flipped)).isEqualTo(Streams.samples(2));
            } else if (bit % 7 == 0 || bit < 17 * 8) {
                assertThat(failure(flipped)).as("bit %d", bit).isNotNull();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(bytes = {2, 3})
    void version1DataIsNotTakenForALaterVersions(byte claimed) throws Exception {
        Command write = new Command.Write(FILE, 0, Streams.noise(300, 1));
        for (Command last : List.of(END, SUBVOL)) {
            byte[] stream = Streams.encode(1, SUBVOL, write, last);
            stream[13] = claimed;
            assertThat(failure(stream)).hasMessageContaining("the commands are those of version 1");
        }
    }

    @Test
    void aFileMayBeginWithItsOwnLength() throws Exception {
        Timestamp time = Timestamp.ZERO;
        List<Command> commands = List.of(
                SUBVOL,
                new Command.Write(FILE, 0, ByteBuffer.allocate(2)),
                new Command.Utimes(FILE, time, time, time, time),
                END);
        byte[] stream = Streams.encode(3, commands);
        assertThat(Streams.decode(stream)).isEqualTo(commands);
        stream[13] = 1;
        assertThat(failure(stream)).hasMessageContaining("OTIME does not belong in a version 1 stream");
    }

    @Test
    void aChecksumMismatchNamesItsPlaceAndCanBeSteppedOver() throws Exception {
        byte[] stream = Streams.encode(1, new Command.Chmod(FILE, 0), END);
        stream[stream.length - 11] ^= 1;
        StreamReader reader = Streams.reader(stream);
        reader.nextStream();
        StreamException failure = catchThrowableOfType(StreamException.class, reader::next);
        assertThat(failure).hasMessageStartingWith("stream offset 17, chmod 'dir/file': crc32 mismatch");
        assertThat(failure.offset()).isEqualTo(17);
        assertThat(failure.isSkippable()).isTrue();
        assertThat(reader.next()).isEqualTo(END);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 11, '', true, unlink: attribute PATH is missing",
        "1, 18, 0f00010061, true, chmod 'a': attribute MODE is missing",
        "1, 18, 0f00010061 0500040000000000, true, MODE has 4 bytes instead of 8",
        "1, 11, 0f00020061, true, PATH claims 2 bytes",
        "1, 11, 0f00010061 0f, true, ends inside an attribute's header",
        "3, 11, 0f00010061 24000000, true, attribute 36 is unknown",
        "3, 11, 00000000, true, attribute 0 is unknown",
        "3, 27, '', false, command 27: the command is unknown",
        "3, 0, '', false, command 0: the command is unknown",
        "1, 24, 0f00010061, false, fileattr 'a': the command does not belong in a version 1",
        "2, 26, '', false, does not belong in a version 2"
    })
    void refusesMalformedCommands(int version, int type, String payload, boolean skippable, String message)
            throws Exception {
        StreamException failure = failure(Streams.join(Streams.encode(version), Streams.raw(type, payload)));
        assertThat(failure).hasMessageContaining(message);
        assertThat(failure.isSkippable()).isEqualTo(skippable);
    }

    @Test
    void attributesComeInAnyOrderAndTheLastDuplicateWins() throws Exception {
        byte[] chmod = Streams.raw(18, "0f00010061 05000800ed01000000000000 0f00010062");
        assertThat(Streams.decode(Streams.join(Streams.encode(1), chmod, Streams.raw(21, ""))))
                .containsExactly(new Command.Chmod(Bytes.of("b"), 0755), END);
    }

    @Test
    void takesCommandsUpToItsLimitAndRefusesLargerOnesUnread() throws Exception {
        int overhead = new CommandEncoder(2).sizeOf(new Command.Write(FILE, 0, ByteBuffer.allocate(0)));
        Command largest = new Command.Write(FILE, 0, ByteBuffer.allocate(StreamReader.MAX_COMMAND_SIZE - overhead));
        byte[] stream = Streams.encode(2, largest, END);
        assertThat(Streams.decode(stream)).containsExactly(largest, END);
        stream[17]++;
        assertThat(failure(Arrays.copyOf(stream, 27)))
                .hasMessageContaining("claims 16777217 bytes, and the limit is 16777216");
    }

    @Test
    void namesAStreamThatStartsInsideAnother() throws Exception {
        assertThat(failure(Streams.join(Streams.encode(1, SUBVOL), Streams.encode(1, SUBVOL, END))))
                .hasMessageContaining("a new stream begins before this one has ended");
    }

    @ParameterizedTest
    @CsvSource({
        "'', the input is empty",
        "28b52ffd0458, looks like zstd data",
        "1f8b0800, looks like gzip data",
        "fd377a585a00, looks like xz data",
        "6167652d656e6372797074696f6e2e6f72672f76310a, looks like age-encrypted data",
        "2d2d2d2d2d424547494e2041474520454e43525950544544, looks like age-encrypted data",
        "0001020304, it begins with 00 01 02 03 04",
        "62747266732d73747265616d0004000000, stream version 4 is unknown"
    })
    void saysWhatOtherInputLooksLike(String hex, String message) {
        assertThat(failure(HexFormat.of().parseHex(hex))).hasMessageContaining(message);
    }

    @Test
    void quotesALoginBannerHarmlessly() throws Exception {
        byte[] input =
                Streams.join(Bytes.of("\n\033[1mWelcome\nto the host\n").toArray(), Streams.encode(1, SUBVOL, END));
        assertThat(failure(input))
                .hasMessageContainingAll("text comes before the stream header", "'\\033[1mWelcome'", "login banner");
        assertThatThrownBy(() -> StreamReader.exact(Streams.channel(input)).nextStream())
                .hasMessageContaining("login banner");
    }

    @Test
    void bytesAfterTheEndAreAnError() throws Exception {
        byte[] stream = Streams.encode(1, SUBVOL, END);
        assertThat(failure(Streams.join(stream, new byte[1])).offset()).isEqualTo(stream.length);
    }

    @Test
    void theFuzzTargetPassesOnItsSeedsAndOnDamagedCopies() throws Exception {
        Random random = new Random(1);
        for (byte[] input : StreamReaderFuzzer.seeds()) {
            for (int round = 0; round < 5; round++) {
                StreamReaderFuzzer.fuzzerTestOneInput(input);
                input[random.nextInt(input.length)] = (byte) random.nextInt();
            }
        }
    }

    private static StreamException failure(byte[] input) {
        return catchThrowableOfType(StreamException.class, () -> Streams.decode(input));
    }

    private static final class Source implements ReadableByteChannel {
        private final ByteBuffer bytes;
        private final int mostPerRead;
        private int reads;

        Source(byte[] bytes, int mostPerRead) {
            this.bytes = ByteBuffer.wrap(bytes);
            this.mostPerRead = mostPerRead;
        }

        @Override
        public int read(ByteBuffer target) {
            reads++;
            int count = Math.min(mostPerRead, Math.min(bytes.remaining(), target.remaining()));
            target.put(bytes.slice(bytes.position(), count));
            bytes.position(bytes.position() + count);
            return count == 0 ? -1 : count;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
