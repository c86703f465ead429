package io.jbtrfs.receive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReceiverTest {
    private static final Bytes F = Bytes.of("f");
    private static final UUID OWN = new UUID(1, 1);
    private static final UUID PARENT = new UUID(2, 2);
    private static final Command FULL = new Command.Subvol(Bytes.of("new"), OWN, 7);
    private static final Command INCREMENTAL = new Command.Snapshot(Bytes.of("new"), OWN, 7, PARENT, 6);
    private static final Command UNLINK = new Command.Unlink(F);
    private static final Command TRUNCATE = new Command.Truncate(F, 5);
    private static final Command END = new Command.End();

    private final RecordingVolume volume = new RecordingVolume();
    private final Receiver receiver = receiver(1);

    @Test
    void eachSubvolumeIsPublishedAtItsEnd() throws IOException {
        receiver.receive(stream(FULL, new Command.Mkfile(F, 0), new Command.Subvol(Bytes.of("next"), PARENT, 8), END));

        assertThat(volume.calls)
                .containsExactly("begin new", "createFile f", "publish", "close", "begin next", "publish", "close");
    }

    @Test
    void aFileThatIsRenamedAtOnceIsCreatedAtItsTarget() throws IOException {
        Bytes temporary = Bytes.of("o257-7-0");
        volume.failures.put("createFile taken", new TreeMismatchException("File exists"));

        receiver.receive(stream(
                FULL,
                new Command.Mkdir(temporary, 0),
                new Command.Rename(temporary, F),
                new Command.Mkfile(temporary, 0),
                new Command.Rename(temporary, Bytes.of("taken")),
                END));

        assertThat(volume.calls)
                .containsExactly(
                        "begin new",
                        "createDirectory f",
                        "createFile taken",
                        "createFile o257-7-0",
                        "rename o257-7-0 taken",
                        "publish",
                        "close");
    }

    @Test
    void aStreamThatIsCutAnywhereIsNeverPublished() throws IOException {
        byte[] whole = encode(FULL, TRUNCATE, END);
        for (int length = 0; length < whole.length; length++) {
            ReadableByteChannel cut = Channels.newChannel(new ByteArrayInputStream(whole, 0, length));
            volume.calls.clear();

            assertThatThrownBy(() -> receiver.receive(cut))
                    .as("%d bytes", length)
                    .isInstanceOf(IOException.class);
            assertThat(volume.calls).doesNotContain("publish", "salvage");
            assertThat(volume.calls.contains("close")).isEqualTo(volume.calls.contains("begin new"));
        }
    }

    @Test
    void theFirstFailureDiscardsTheDraft() {
        volume.failures.put("unlink f", new IOException("no such file"));

        assertThatThrownBy(() -> receiver.receive(stream(FULL, UNLINK, TRUNCATE, END)))
                .hasMessageContainingAll("/backup/new", "unlink 'f'", "no such file");
        assertThat(volume.calls).containsExactly("begin new", "unlink f", "close");
    }

    @Test
    void aToleratedFailureIsSalvagedAndNeitherCheckpointedNorPublished() {
        volume.failures.put("unlink f", new IOException("no such file"));

        assertThatThrownBy(() -> receiver(0).receive(stream(FULL, UNLINK, TRUNCATE, END), null, _ -> F))
                .hasMessageContainingAll("1 error was tolerated", "/backup/kept.partial");
        assertThat(volume.calls).containsExactly("begin new", "unlink f", "truncate f 5", "salvage", "close");
    }

    @Test
    void aFailureToPublishFailsTheReceive() {
        volume.failures.put("publish", new IOException("disk full"));

        assertThatThrownBy(() -> receiver.receive(stream(FULL, END))).hasMessageContaining("disk full");
        assertThat(volume.calls).containsExactly("begin new", "publish", "close");
    }

    @Test
    void aStreamWithoutDataIsNotEvenSalvaged() {
        assertThatThrownBy(() -> receiver(0).receive(stream(FULL, new Command.UpdateExtent(F, 0, 1), END)))
                .hasMessageContaining("--no-data");
        assertThat(volume.calls).containsExactly("begin new", "close");
    }

    static Stream<Command> badBeginnings() {
        return Stream.of(
                UNLINK,
                new Command.Subvol(Bytes.of("a/b"), OWN, 7),
                new Command.Subvol(Bytes.of(".."), OWN, 7),
                new Command.Subvol(Bytes.of(".jbtrfs-x"), OWN, 7),
                new Command.Subvol(F, new UUID(0, 0), 7));
    }

    @ParameterizedTest
    @MethodSource("badBeginnings")
    void aBadBeginningTouchesNothing(Command first) {
        assertThatThrownBy(() -> receiver.receive(stream(first, END))).isInstanceOf(DamagedException.class);
        assertThat(volume.calls).isEmpty();
    }

    @Test
    void theParentIsAnUneditedReadOnlyCopyAndAtBestOfTheSameTransid() throws IOException {
        assertThatThrownBy(() -> receiver.receive(stream(INCREMENTAL, END))).hasMessageContaining("cannot find parent");
        volume.addReplica("writable", PARENT, 6, false);
        volume.edited.add(volume.addReplica("edited", PARENT, 6, true));
        assertThatThrownBy(() -> receiver.receive(stream(INCREMENTAL, END))).hasMessageContaining("is writable");

        volume.addReplica("other-transid", PARENT, 5, true);
        receiver.receive(stream(INCREMENTAL, END));
        volume.addReplica("exact", PARENT, 6, true);
        receiver.receive(stream(INCREMENTAL, END));

        assertThat(volume.calls)
                .filteredOn(call -> call.startsWith("begin"))
                .containsExactly("begin new from other-transid", "begin new from exact");
    }

    @Test
    void aCheckpointIncludesTheCreationThatWasHeldBack() throws IOException {
        receiver.receive(stream(FULL, new Command.Mkfile(F, 0), END), null, _ -> Bytes.of("token"));

        assertThat(volume.calls).containsExactly("begin new", "createFile f", "checkpoint token", "publish", "close");
    }

    @Test
    void onlyTheSameSnapshotContinuesAPartialTransfer() throws IOException {
        PartialTransfer partial = new PartialTransfer(Name.of("key"), new Identity(Name.of("new"), OWN, 3, null), F);

        assertThatThrownBy(() -> receiver.receive(stream(INCREMENTAL, END), partial, Checkpoints.NONE))
                .hasMessageContaining("does not continue");
        receiver.receive(stream(FULL, END), partial, Checkpoints.NONE);

        assertThat(volume.calls).containsExactly("resume key", "publish", "close");
    }

    @Test
    void aSecondSubvolumeIsRefusedWhereOneWasExpected() {
        assertThatThrownBy(() -> receiver.receive(stream(FULL, FULL, END), null, Checkpoints.NONE))
                .hasMessageContaining("second subvolume");
        assertThat(volume.calls).containsExactly("begin new", "close");
    }

    @Test
    void anAbortedReceiverBeginsNothing() throws IOException {
        receiver.abort();

        assertThatThrownBy(() -> receiver.receive(stream(FULL, END))).isInstanceOf(InterruptedIOException.class);
        assertThat(volume.calls).isEmpty();
    }

    private Receiver receiver(int maxErrors) {
        return new Receiver(
                volume, new ReceiveOptions(false, maxErrors, false, false, Exclusions.NONE), new ReceiveListener() {});
    }

    private static ReadableByteChannel stream(Command... commands) throws IOException {
        return Channels.newChannel(new ByteArrayInputStream(encode(commands)));
    }

    private static byte[] encode(Command... commands) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        StreamWriter writer = new StreamWriter(Channels.newChannel(bytes), 2);
        writer.startStream();
        for (Command command : commands) {
            writer.write(command);
        }
        writer.flush();
        return bytes.toByteArray();
    }
}
