package io.jbtrfs.receive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ApplierTest {
    private static final Bytes F = Bytes.of("f");
    private static final Bytes G = Bytes.of("g");
    private static final Bytes OUTSIDE = Bytes.of("../g");
    private static final UUID OWN = new UUID(1, 1);
    private static final UUID PARENT = new UUID(2, 2);
    private static final Timestamp TIME = new Timestamp(-5, 999_999_999);

    private final RecordingVolume volume = new RecordingVolume();
    private final ExtentCodec codec = new ExtentCodec();

    @AfterEach
    void closeCodec() {
        codec.close();
    }

    static Stream<Arguments> changes() {
        return Stream.of(
                Arguments.of(new Command.Mkfifo(F, 0), "createSpecial f FIFO 384 0:0"),
                Arguments.of(new Command.Mknod(F, 0, 0x0801, 0060_007), "createSpecial f BLOCK_DEVICE 7 8:1"),
                Arguments.of(new Command.Mknod(F, 0, 0x0801, 0140_007), "createSpecial f SOCKET 7 0:0"),
                Arguments.of(new Command.Mknod(F, 0, 0, 0100_644), "createFile f"),
                Arguments.of(new Command.Symlink(F, 0, OUTSIDE), "createSymlink f ../g"),
                Arguments.of(new Command.Rename(F, G), "rename f g"),
                Arguments.of(new Command.Link(F, G), "link f g"),
                Arguments.of(new Command.Chmod(F, 0100_007), "setPermissions f 7"),
                Arguments.of(new Command.Chown(F, 0xFFFF_FFFEL, 0), "setOwner f 4294967294 0"),
                Arguments.of(
                        new Command.Utimes(Bytes.EMPTY, TIME, Timestamp.ZERO, TIME, null),
                        "setTimes . -5.999999999 0.0"),
                Arguments.of(new Command.Truncate(F, Long.MAX_VALUE), "truncate f 9223372036854775807"),
                Arguments.of(new Command.Fallocate(F, 0, 1, 2), "preallocate f 1 2 false"),
                Arguments.of(new Command.Fallocate(F, 1, 1, 2), "preallocate f 1 2 true"),
                Arguments.of(new Command.Fallocate(F, 3, 1, 2), "punchHole f 1 2"),
                Arguments.of(new Command.Fallocate(F, 16, 1, 2), "punchHole f 1 2; preallocate f 1 2 false"),
                Arguments.of(new Command.Clone(F, 1, 2, OWN, 99, G, 3), "cloneRange f 1 2 DRAFT/g@3"));
    }

    @ParameterizedTest
    @MethodSource("changes")
    void aCommandBecomesItsCalls(Command command, String calls) throws IOException {
        applier(ReceiveOptions.DEFAULT, PARENT).apply(command);

        assertThat(String.join("; ", volume.calls)).isEqualTo(calls);
    }

    static Stream<Command> impossible() {
        return Stream.of(
                new Command.Unlink(OUTSIDE),
                new Command.Mkfile(Bytes.of("/f"), 0),
                new Command.Rename(F, OUTSIDE),
                new Command.Link(F, OUTSIDE),
                new Command.Clone(F, 0, 1, OWN, 7, OUTSIDE, 0),
                new Command.Clone(F, 0, 1, OWN, 7, G, Long.MAX_VALUE),
                new Command.Write(F, Long.MAX_VALUE, ByteBuffer.allocate(1)),
                new Command.Truncate(F, -1),
                new Command.Chown(F, 0, 0xFFFF_FFFFL),
                new Command.Utimes(F, TIME, new Timestamp(0, 1_000_000_000), TIME, null),
                new Command.Mknod(F, 0, 0, 0040_755),
                new Command.Fallocate(F, 2, 0, 1),
                new Command.Fallocate(F, 8, 0, 1),
                new Command.Fallocate(F, 0, 0, 0),
                new Command.EncodedWrite(F, 0, 5, 8, 4, 1, 0, ByteBuffer.allocate(1)));
    }

    @ParameterizedTest
    @MethodSource("impossible")
    void anImpossibleCommandNeverReachesTheDraft(Command command) {
        assertThatThrownBy(() -> applier(ReceiveOptions.DEFAULT, PARENT).apply(command))
                .isInstanceOf(IOException.class);
        assertThat(volume.calls).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "true,false,writeEncoded f 100 ZLIB DATA,''",
        "false,false,writeEncoded f 100 ZLIB DATA; write f 100 DATA,234",
        "true,true,write f 100 DATA,234"
    })
    void anExtentIsDecodedUnlessTheDraftStoresIt(boolean stores, boolean force, String calls, String written)
            throws IOException {
        ByteBuffer stored = ByteBuffer.allocate(100);
        try (Deflater deflater = new Deflater()) {
            deflater.setInput(Bytes.of("0123456789").toArray());
            deflater.finish();
            deflater.deflate(stored);
        }
        volume.storesEncoded = stores;

        applier(new ReceiveOptions(false, 1, force, false, Exclusions.NONE), PARENT)
                .apply(new Command.EncodedWrite(F, 100, 3, 10, 2, 1, 0, stored.flip()));

        assertThat(String.join("; ", volume.calls)).isEqualTo(calls);
        assertThat(volume.written.toString(StandardCharsets.UTF_8)).isEqualTo(written);
    }

    @Test
    void theTransidTellsTheDraftFromAParentOfTheSameUuid() throws IOException {
        volume.addReplica("parent", OWN, 6, true);
        Applier applier = applier(ReceiveOptions.DEFAULT, OWN);

        applier.apply(new Command.Clone(F, 0, 1, OWN, 7, G, 0));
        applier.apply(new Command.Clone(F, 0, 1, OWN, 6, G, 0));

        assertThat(volume.calls).containsExactly("cloneRange f 0 1 DRAFT/g@0", "cloneRange f 0 1 parent/g@0");
    }

    @Test
    void withoutOwnersADeviceBecomesAFile() throws IOException {
        Applier applier = applier(new ReceiveOptions(false, 1, false, false, new Exclusions(true, List.of())), PARENT);

        applier.apply(new Command.Mknod(F, 0, 0x0103, 0020_666));
        applier.apply(new Command.Chown(F, 0, 0));
        applier.apply(new Command.SetXattr(F, Bytes.of("trusted.a"), G));
        applier.apply(new Command.RemoveXattr(F, Bytes.of("trusted.b")));
        applier.apply(new Command.SetXattr(F, Bytes.of("user.a"), G));

        assertThat(volume.calls).containsExactly("createFile f", "setXattr f user.a g");
        assertThat(applier.omissions()).isEqualTo(new Omissions(1, 1, 2, 0));
    }

    private Applier applier(ReceiveOptions options, UUID parent) {
        return new Applier(
                volume.draft(), new Identity(Name.of("new"), OWN, 7, parent), new SourceLookup(volume), options, codec);
    }
}
