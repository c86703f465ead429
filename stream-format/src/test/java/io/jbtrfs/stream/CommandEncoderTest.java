package io.jbtrfs.stream;

import static io.jbtrfs.stream.Streams.END;
import static io.jbtrfs.stream.Streams.FILE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandEncoderTest {
    @Test
    void writesTheBytesThatTheFormatPrescribes() throws Exception {
        assertThat(HexFormat.of().formatHex(Streams.encode(2, END)))
                .isEqualTo("62747266732d73747265616d0002000000" + "000000001500506cc99d");
        Command write = new Command.Write(Bytes.of("a"), 1, Bytes.of("xy").asBuffer());
        assertThat(HexFormat.of().formatHex(Streams.encode(1, write)))
                .endsWith("0f00010061" + "120008000100000000000000" + "130002007879");
        assertThat(HexFormat.of().formatHex(Streams.encode(2, write)))
                .endsWith("0f00010061" + "120008000100000000000000" + "13007879");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void everyCommandSurvivesARoundTrip(int version) throws Exception {
        List<Command> commands = Streams.samples(version);
        assertThat(commands.stream().map(Commands::nameOf).distinct()).hasSize(new int[] {22, 25, 26}[version - 1]);
        assertThat(Streams.decode(Streams.encode(version, commands))).isEqualTo(commands);
    }

    @Property(tries = 60)
    void theWriterCarriesAnyDataAcrossItsBuffer(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        int version = 1 + random.nextInt(3);
        List<Command> commands = new ArrayList<>();
        for (int i = random.nextInt(20); i > 0; i--) {
            Bytes path =
                    Bytes.copyOf(Streams.noise(random.nextInt(300), seed + i).array());
            int most = version == 1 ? 65_000 : random.nextInt(20) == 0 ? 1_500_000 : 140_000;
            commands.add(new Command.Write(path, random.nextLong(), Streams.noise(random.nextInt(most), seed)));
            commands.add(new Command.Clone(
                    path,
                    random.nextLong(),
                    random.nextLong(),
                    new UUID(random.nextLong(), random.nextLong()),
                    random.nextLong(),
                    FILE,
                    random.nextLong()));
        }
        commands.addAll(Streams.samples(version));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        StreamWriter writer = new StreamWriter(Channels.newChannel(out), version);
        writer.startStream();
        for (Command command : commands) {
            writer.write(command);
        }
        writer.flush();
        assertThat(writer.offset()).isEqualTo(out.size());
        assertThat(Streams.decode(new StreamReader(Streams.channel(out.toByteArray()))))
                .isEqualTo(commands);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void fillingDataInPlaceGivesTheSameBytes(int version) throws Exception {
        CommandEncoder encoder = new CommandEncoder(version);
        ByteBuffer out = ByteBuffer.allocateDirect(50_000);
        encoder.header(out);
        int start = encoder.begin(
                new Command.Write(FILE, 9, ByteBuffer.allocate(0)), 40_000, out.order(ByteOrder.BIG_ENDIAN));
        assertThatThrownBy(() -> encoder.seal(out, start)).isInstanceOf(IllegalStateException.class);
        encoder.seal(out.put(Streams.noise(40_000, 1)).order(ByteOrder.BIG_ENDIAN), start);
        assertThat(out.flip())
                .isEqualTo(
                        ByteBuffer.wrap(Streams.encode(version, new Command.Write(FILE, 9, Streams.noise(40_000, 1)))));
    }

    @Test
    void version1HoldsCommandsUpTo64KiB() throws Exception {
        int fits = 65_536 - new CommandEncoder(1).sizeOf(xattr(0));
        assertThat(Streams.decode(Streams.encode(1, xattr(fits), END))).contains(xattr(fits));
        assertThatThrownBy(() -> Streams.encode(1, xattr(fits + 1)))
                .hasMessageContainingAll("set_xattr 'dir/file'", "65537", "--proto 2");
    }

    @Test
    void attributesHoldUpTo65535Bytes() throws Exception {
        assertThat(Streams.decode(Streams.encode(2, xattr(65_535), END))).contains(xattr(65_535));
        for (int version = 1; version <= 2; version++) {
            CommandEncoder encoder = new CommandEncoder(version);
            for (ByteBuffer out : List.of(ByteBuffer.allocate(100), ByteBuffer.allocate(100_000))) {
                assertThatThrownBy(() -> encoder.encode(xattr(65_536), out))
                        .hasMessageContaining("65536 bytes")
                        .hasMessageNotContaining("--proto");
                assertThat(out.position()).isZero();
            }
        }
    }

    @Test
    void aFullBufferKeepsItsPosition() {
        ByteBuffer out = ByteBuffer.allocate(60).position(5);
        assertThatThrownBy(() -> new CommandEncoder(2).encode(new Command.Write(FILE, 0, Streams.noise(50, 1)), out))
                .isInstanceOf(BufferOverflowException.class);
        assertThat(out.position()).isEqualTo(5);
    }

    @Test
    void olderVersionsRefuseNewerCommandsAndLeaveOutTheCreationTime() throws Exception {
        assertThatThrownBy(() -> Streams.encode(1, new Command.Fileattr(FILE, 0)))
                .hasMessageContainingAll("fileattr", "--proto 2");
        assertThatThrownBy(() -> Streams.encode(2, Streams.samples(3))).hasMessageContaining("enable_verity");
        assertThat(Streams.encode(1, Streams.samples(2).subList(0, 20)))
                .isEqualTo(Streams.encode(1, Streams.samples(1).subList(0, 20)));
    }

    @Test
    void theLargestAdvisedWriteFits() {
        assertThat(new CommandEncoder(2).maxWriteSize(FILE)).isEqualTo(131_072);
        CommandEncoder encoder = new CommandEncoder(1);
        assertThat(encoder.maxWriteSize(FILE)).isEqualTo(61_440);
        for (int length : new int[] {4065, 4066, 61_409, 61_410, 65_504}) {
            Bytes path = Bytes.copyOf(new byte[length]);
            assertThat(encoder.sizeOf(new Command.Write(path, 0, ByteBuffer.allocate(encoder.maxWriteSize(path)))))
                    .isBetween(61_440, 65_535);
        }
    }

    @Test
    void holesAreClonedInPiecesThatStockCanRead() {
        long gib = 1L << 30;
        Bytes scratch = Bytes.of(".jbtrfs-hole-" + Streams.ID);
        assertThat(HoleCloner.commands(FILE, 4096, gib + 8192, Streams.ID, 7))
                .containsExactly(
                        new Command.Mkfile(scratch, 0),
                        new Command.Truncate(scratch, gib),
                        new Command.Clone(FILE, 4096, gib, Streams.ID, 7, scratch, 0),
                        new Command.Clone(FILE, 4096 + gib, 8192, Streams.ID, 7, scratch, 0),
                        new Command.Unlink(scratch));
        assertThat(HoleCloner.commands(FILE, 4096, 0, Streams.ID, 7)).isEmpty();
    }

    private static Command xattr(int size) {
        return new Command.SetXattr(FILE, Bytes.of("user.a"), Bytes.copyOf(new byte[size]));
    }
}
