package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Listing;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.Commands;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Streams that try to reach outside their subvolume. All that they aim at is in this test's scratch filesystem. */
class ConfinementTest extends Receiving {
    private static final String SECRET = "the secret".repeat(1000);
    private static final UUID SELF = Streams.uuidOf("hostile");

    private Path outside;
    private Listing untouched;

    @BeforeEach
    void plantSecret() throws IOException {
        outside = Btrfs.create(disk.path().resolve("outside"));
        Editor editor = new Editor(outside);
        editor.write("secret", SECRET);
        editor.setXattr("secret", "user.note", "kept");
        editor.mkdir("empty");
        untouched = Listing.of(outside, Trees.Also.FLAGS);
    }

    /** Those that go to a file's contents or mode, and so must not follow a symlink even as the last name. */
    private static List<Command> throughTheName(String path) {
        return List.of(
                write(path, "defaced"),
                new Command.EncodedWrite(b(path), 0, 4096, 4096, 0, 2, 0, zstdOfZeros()),
                new Command.Truncate(b(path), 1),
                new Command.Fallocate(b(path), 3, 0, 4096),
                new Command.Clone(b("own"), 0, 4096, SELF, 1, b(path), 0),
                new Command.Clone(b(path), 0, 0, SELF, 1, b("own"), 0),
                new Command.EnableVerity(b(path), 1, 4096, Bytes.EMPTY, Bytes.EMPTY),
                mkfile(path));
    }

    /** Those that may act on a symlink itself, or pass over it. */
    private static List<Command> onTheName(String path) {
        return List.of(
                new Command.Chmod(b(path), 0777),
                new Command.Chown(b(path), 5, 5),
                new Command.Fileattr(b(path), InodeFlags.NODUMP),
                new Command.Utimes(b(path), Timestamp.ZERO, Timestamp.ZERO, Timestamp.ZERO, Timestamp.ZERO),
                new Command.SetXattr(b(path), b("trusted.mark"), b("x")),
                new Command.RemoveXattr(b(path), b("user.note")),
                new Command.Link(b("loot"), b(path)),
                new Command.Rename(b(path), b("loot")),
                new Command.Rename(b("own"), b(path)),
                new Command.Unlink(b(path)));
    }

    private static List<Command> inTheDirectory(String path) {
        return List.of(
                mkfile(path + "/new"),
                new Command.Mkdir(b(path + "/new"), 258),
                new Command.Mkfifo(b(path + "/new"), 258),
                new Command.Symlink(b(path + "/new"), 258, b("x")),
                new Command.Link(b(path + "/new"), b("own")),
                new Command.Rmdir(b(path + "/empty")));
    }

    private static ByteBuffer zstdOfZeros() {
        try (ExtentCodec codec = new ExtentCodec()) {
            ByteBuffer frame = codec.compressZstd(ByteBuffer.allocate(4096), 1).orElseThrow();
            return ByteBuffer.allocate(frame.remaining()).put(frame).flip();
        }
    }

    private Outcome attempt(Command... commands) throws IOException {
        List<Command> all = new ArrayList<>(List.of(
                mkfile("own"),
                write("own", "mine"),
                new Command.Mkdir(b("dir"), 258),
                new Command.Symlink(b("absolute"), 259, b(outside)),
                new Command.Symlink(b("up"), 260, b("../../..")),
                new Command.Symlink(b("direct"), 261, b(outside.resolve("secret"))),
                new Command.Link(b("linked"), b("direct"))));
        all.addAll(List.of(commands));
        return receive(Streams.full(lab, 3, "hostile", all.toArray(Command[]::new)), "--file-flags");
    }

    private void assertUntouched(Object attack) throws IOException {
        assertThat(untouched.differences(Listing.of(outside, Trees.Also.FLAGS)))
                .as("after %s", attack)
                .isEmpty();
    }

    @Test
    void noPathLeadsOutside() throws IOException {
        attempt().assertSuccess();
        Btrfs.delete(target.resolve("hostile"));
        for (String way : List.of(
                "../../outside",
                "../../../outside",
                "dir/../../../../outside",
                outside.toString(),
                "absolute",
                "up/outside")) {
            List<Command> attacks = new ArrayList<>(inTheDirectory(way));
            attacks.addAll(throughTheName(way + "/secret"));
            attacks.addAll(onTheName(way + "/secret"));
            for (Command attack : attacks) {
                attempt(attack).assertError(Commands.nameOf(attack));
                assertUntouched(attack);
                assertHolds();
            }
        }
    }

    @Test
    void aSymlinkAsTheLastNameIsNotFollowed() throws IOException {
        for (String name : List.of("direct", "linked")) {
            for (Command attack : throughTheName(name)) {
                attempt(attack).assertError(name);
                assertUntouched(attack);
            }
            for (Command attack : onTheName(name)) {
                if (attempt(attack).exitCode() == 0) {
                    Btrfs.delete(target.resolve("hostile"));
                }
                assertUntouched(attack);
            }
        }
    }

    @Test
    void aNameThatTurnsIntoASymlinkIsLookedUpAfresh() throws IOException {
        Command visit = mkfile("dir/secret");
        attempt(
                        visit,
                        write("dir/secret", "x"),
                        new Command.Rename(b("dir"), b("old")),
                        new Command.Rename(b("absolute"), b("dir")),
                        write("dir/secret", "defaced"))
                .assertError("dir/secret");
        attempt(new Command.Rename(b("direct"), b("own")), write("own", "defaced"))
                .assertError("own");
        assertUntouched("swapping names");
    }

    @Test
    void theSubvolumesNameCannotLeadAnywhere() throws IOException {
        for (String name : List.of(
                "../outside/new",
                outside + "/new",
                "a/b",
                "..",
                ".",
                "",
                "nul\0",
                ".jbtrfs-draft-0",
                "n".repeat(256))) {
            receive(Streams.full(lab, 1, name, mkfile("file"))).assertError("subvol");
            assertHolds();
        }
        Files.createSymbolicLink(target.resolve("planted"), outside.resolve("new"));
        receive(Streams.full(lab, 1, "planted", mkfile("file"))).assertError("planted", "exists");
        assertUntouched("bad names");
    }

    @Test
    void theTopDirectoryCannotBeMovedOrRemoved() throws IOException {
        for (Command attack : List.of(
                new Command.Rename(b(""), b("dir/top")),
                new Command.Rename(b("dir"), b("")),
                new Command.Rmdir(b("")),
                new Command.Link(b("top"), b("")))) {
            attempt(attack).assertError(Commands.nameOf(attack));
            assertHolds();
        }
    }

    @Test
    void devicesAndFifosAreNeverOpened() throws IOException {
        Path backing = Files.writeString(lab.file("device"), SECRET.repeat(4));
        long device = Stat.of(HostPath.of(lab.loopDevice(backing).toString()))
                .device()
                .toStream();
        for (Command create :
                List.of(new Command.Mknod(b("node"), 262, device, 060600), new Command.Mkfifo(b("node"), 262))) {
            for (Command attack : throughTheName("node")) {
                attempt(create, attack).assertError("node");
            }
        }
        assertThat(backing).hasContent(SECRET.repeat(4));
        assertHolds();
    }

    @Test
    void clonesComeOnlyFromInsideReadOnlySnapshots() throws IOException {
        UUID writable = Btrfs.uuid(outside);
        attempt(new Command.Clone(b("own"), 0, 4096, writable, 1, b("secret"), 0))
                .assertError("writable");
        receive(Streams.of(lab, 1, List.of(new Command.Snapshot(b("hostile"), SELF, 1, writable, 1))))
                .assertError("writable");

        Editor host = new Editor(Btrfs.create(disk.path().resolve("host")));
        host.symlink("way", outside.toString());
        host.write("shown", SECRET);
        Btrfs.snapshot(outside, host.top().resolve("nested"));
        Btrfs.setReadOnly(host.top(), true);
        UUID readOnly = Btrfs.uuid(host.top());
        for (String path : List.of("way/secret", "../outside/secret", outside + "/secret", "nested/secret")) {
            attempt(new Command.Clone(b("own"), 0, 4096, readOnly, 1, b(path), 0))
                    .assertError("clone");
        }
        Path fair = Streams.full(
                lab, 1, "fair", mkfile("own"), new Command.Clone(b("own"), 0, 4096, readOnly, 1, b("shown"), 0));
        receive(fair, "-C").assertError("clone", readOnly);
        assertHolds();
        receive(fair).assertSuccess();
    }

    @Test
    void otherUsersCannotGetIntoADraft() throws IOException {
        byte[] stream = Files.readAllBytes(Streams.full(
                lab,
                1,
                "open",
                new Command.Chmod(b(""), 0777),
                new Command.Chown(b(""), Program.NOBODY, Program.NOBODY),
                mkfile("file"),
                new Command.Chmod(b("file"), 0666),
                mkfile("last"),
                write("last", "x")));
        try (Running running = Program.inProcess("receive", target).start()) {
            running.input().write(ByteBuffer.wrap(stream, 0, stream.length - 10));
            Path draft = awaitDraft();
            Await.until("the draft is filled", () -> Files.exists(draft.resolve("last")));
            assertThat(Program.of("cat", draft.resolve("file"))
                            .unprivileged()
                            .run()
                            .err())
                    .contains("Permission denied");
            running.input().write(ByteBuffer.wrap(stream, stream.length - 10, 10));
            running.finish().assertSuccess();
        }
        Program.of("cat", target.resolve("open/file")).unprivileged().check();
    }

    @Test
    void pastALimitTheRefusalIsImmediateAndNeedsLittleMemory() throws IOException {
        byte[] start = Files.readAllBytes(Streams.full(lab, 2, "greedy"));
        ByteBuffer.wrap(start)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(start.length - 10, 0x7FFF_0000)
                .putShort(start.length - 6, (short) 15);
        refusedAtOnce(start);
        Command bomb = new Command.EncodedWrite(b("file"), 0, 1L << 40, 1L << 40, 0, 2, 0, zstdOfZeros());
        refusedAtOnce(Files.readAllBytes(Streams.full(lab, 2, "greedy", mkfile("file"), bomb)));
        refusedAtOnce(Files.readAllBytes(Streams.full(lab, 2, "greedy", mkfile("n".repeat(65_535)))));
    }

    /** The input stays open, so a receiver that waited for more would never end. */
    private void refusedAtOnce(byte[] input) throws IOException {
        try (Running running = Program.jbtrfs("receive", target)
                .env("JBTRFS_JAVA_OPTIONS", "-Xmx256m")
                .start()) {
            running.input().write(ByteBuffer.wrap(input));
            running.await().assertError("limit");
        }
        assertHolds();
    }

    @Test
    void absurdNumbersAreRefused() throws IOException {
        for (Command attack : List.of(
                new Command.Write(b("own"), -1, ByteBuffer.allocate(2)),
                new Command.Write(b("own"), Long.MAX_VALUE, ByteBuffer.allocate(2)),
                new Command.Truncate(b("own"), -1),
                new Command.Clone(b("own"), 4096, -4096, SELF, 1, b("own"), 0),
                new Command.Fallocate(b("own"), 8, 0, 4096),
                new Command.Chown(b("own"), 1L << 32, 0),
                new Command.Mknod(b("node"), 262, 0, 040755),
                new Command.EncodedWrite(b("own"), 0, 4096, 4096, 4096, 2, 0, zstdOfZeros()),
                new Command.EncodedWrite(b("own"), 0, 4096, 4096, 0, 2, 1, zstdOfZeros()))) {
            attempt(attack).assertError(Commands.nameOf(attack));
            assertHolds();
        }
    }
}
