package io.jbtrfs.it.receive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Case;
import io.jbtrfs.it.fixture.Chattr;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Encoding;
import io.jbtrfs.model.Xattrs;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReceiveOptionsTest extends Receiving {
    @Test
    void takesConcatenatedStreamsFromAFileIntoTheCurrentDirectory() throws IOException {
        Path both = lab.file("both");
        Program.of("cat", full(), increment("--compressed-data")).output(both).check();
        Program.jbtrfs("receive", "-f", both).in(target).check();
        assertReceived(first, second);
    }

    @Test
    void endStopsAtTheFirstEndAndLeavesTheRestUnread() throws IOException {
        String script = "\"$1\" receive -e . && ls && \"$1\" receive -e . && cat";
        Path trailer = Files.writeString(lab.file("trailer"), "for the next reader");
        Outcome outcome = Program.of("cat", full(), increment(), trailer)
                .pipe(Program.shell(target, script, Project.launcher()))
                .check();

        assertThat(outcome.out()).isEqualTo("snap.1\nAt snapshot snap.2\nfor the next reader");
        assertReceived(first, second);
    }

    @Test
    void endDoesNotWaitForMoreInput() throws IOException {
        try (Running running = Program.inProcess("receive", "-e", target).start()) {
            running.input().write(ByteBuffer.wrap(Files.readAllBytes(full())));
            running.await().assertSuccess();
        }
        assertReceived(first);
    }

    @Test
    void takesTheMountPointFromTheCommandLine() throws IOException {
        receive(full(), "-m", disk.path()).assertSuccess();
        receive(increment(), "-m", source.path()).assertError(source.path());
        receive(increment(), "-m", disk.path()).assertSuccess();
        assertReceived(first, second);
    }

    @Test
    void forceDecompressStoresPlainData() throws IOException {
        History slices = Case.ENCODED_SLICE.make(source.directory("slices"));
        receive(Streams.send(lab, "--compressed-data", slices.snap(1)), "--force-decompress")
                .assertSuccess();
        receive(Streams.send(lab, "--compressed-data", "-p", slices.snap(1), slices.snap(2)), "--force-decompress")
                .assertSuccess();

        assertReceived(slices.snap(1), slices.snap(2));
        assertThat(Extents.of(slices.snap(1).resolve("whole")).compressedBytes())
                .isPositive();
        assertThat(Extents.of(target.resolve("snap.1/whole")).compressedBytes()).isZero();
    }

    @Test
    void decodesWhereTheTargetRefusesEncodedWrites() throws IOException {
        Editor live = history.live();
        for (String algorithm : List.of("zlib", "lzo", "zstd")) {
            live.write(algorithm, "");
            live.setXattr(algorithm, Xattrs.COMPRESSION, b(algorithm));
            live.write(algorithm, Data.prose(1, 200_001));
            live.sync(algorithm);
            live.removeXattr(algorithm, Xattrs.COMPRESSION);
        }
        Path snapshot = history.snapshot();
        Path stream = Streams.send(lab, "--compressed-data", snapshot);
        assertThat(Streams.commands(stream, Command.EncodedWrite.class))
                .extracting(Command.EncodedWrite::compression)
                .contains(1, 2, 3);
        target = lab.btrfs("nodatacow").path();
        receive(stream).assertSuccess();

        assertReceived(snapshot);
        assertThat(Extents.of(target.resolve("snap.3/lzo")).compressedBytes()).isZero();
    }

    @Test
    void decodesLzoThatWasFramedForAnotherSectorSize() throws IOException {
        // One segment: the literal "x", a match of 33 + 100 bytes one back, and LZO's end marker.
        byte[] extent = HexFormat.of().parseHex("11000000" + "09000000" + "1278" + "20640000" + "110000");
        Command write = new Command.EncodedWrite(
                b("file"), 0, 134, 134, 0, Encoding.LZO_64K.code(), 0, ByteBuffer.wrap(extent));
        receive(Streams.full(lab, 2, "foreign", mkfile("file"), write)).assertSuccess();
        assertThat(target.resolve("foreign/file")).hasContent("x".repeat(134));
    }

    @Test
    void copiesWhereTheTargetRefusesAClone() throws IOException {
        receive(full()).assertSuccess();
        Program.of("mount", "-o", "remount,nodatasum", disk.path()).check();
        receive(increment()).assertSuccess();

        assertReceived(first, second);
        assertThat(Extents.of(target.resolve("snap.2/copy"))
                        .bytesSharedWith(Extents.of(target.resolve("snap.1/noise"))))
                .isZero();
    }

    @Test
    void inheritsNothingFromTheDestination() throws IOException {
        Editor destination = new Editor(target);
        destination.chown("", 5, 6);
        destination.chmod("", 02777);
        destination.setXattr("", Xattrs.DEFAULT_ACL, Data.acl(7));
        destination.setXattr("", Xattrs.COMPRESSION, b("lzo"));
        destination.chattr("", Chattr.NODUMP, true);
        receive(full("--proto=2"), "--file-flags").assertSuccess();
        receive(increment("--proto=2"), "--file-flags").assertSuccess();

        Trees.assertSame(first, target.resolve("snap.1"), Trees.Also.FLAGS);
        Trees.assertSame(second, target.resolve("snap.2"), Trees.Also.FLAGS);
    }

    @Test
    void restoresFileFlagsOnlyOnRequestAndTheyNeverBlockAnIncrement() throws IOException {
        History flags = Case.FILE_FLAGS.make(source.directory("flags"));
        List<Path> streams = List.of(
                Streams.send(lab, "--proto=2", flags.snap(1)),
                Streams.send(lab, "--proto=2", "-p", flags.snap(1), flags.snap(2)),
                Streams.send(lab, "--proto=2", "-p", flags.snap(2), flags.snap(3)));
        for (int i = 1; i <= 3; i++) {
            receive(streams.get(i - 1), "--file-flags").assertSuccess();
            Btrfs.assertReplica(flags.snap(i), target.resolve("snap." + i), Trees.Also.FLAGS);
        }

        Btrfs.delete(target.resolve("snap.2"));
        receive(streams.get(1)).assertSuccess();
        Btrfs.assertReplica(flags.snap(2), target.resolve("snap.2"));
        Btrfs.delete(target.resolve("snap.2"));
        Program.btrfs("send", "-p", flags.snap(1), flags.snap(2))
                .pipe(Program.inProcess("receive", target))
                .check();
        Btrfs.assertReplica(flags.snap(2), target.resolve("snap.2"));

        target = lab.btrfs().path();
        receive(streams.getFirst()).assertSuccess();
        for (String name : List.of("sealed", "journal", "machines/disk")) {
            assertThat(new Editor(target.resolve("snap.1")).flags(name)).isEmpty();
        }
    }

    @Test
    void skipsTheXattrsThatItIsToldToAndCountsThem() throws IOException {
        Path stream = Streams.full(
                lab,
                1,
                "labelled",
                mkfile("file"),
                new Command.SetXattr(b("file"), b("user.kept"), b("1")),
                new Command.SetXattr(b("file"), b("system.unheard-of"), b("2")),
                new Command.SetXattr(b(""), b("system.unheard-of"), b("3")),
                new Command.SetXattr(b("file"), b("security.selinux"), b("4")));
        receive(stream).assertError("system.unheard-of", "--skip-xattr");
        assertHolds();

        Outcome outcome = receive(stream, "--skip-xattr", "system.*", "--skip-xattr", "security.selinux");
        outcome.assertSuccess();
        assertThat(outcome.err()).containsPattern("(?i)skipped.*\\b3\\b");
        try (Fd file = new Editor(target).open("labelled/file", Open.READ)) {
            assertThat(file.xattrNames()).containsExactly(b("user.kept"));
        }
    }

    @Test
    void enablesVerityOrSaysThatItCannot() throws IOException {
        Outcome outcome = receive(Streams.full(
                lab,
                3,
                "sealed",
                mkfile("file"),
                write("file", "signed"),
                new Command.EnableVerity(b("file"), 1, 4096, Bytes.EMPTY, Bytes.EMPTY)));
        if (Files.exists(Path.of("/sys/fs/btrfs/features/verity"))) {
            outcome.assertSuccess();
            assertThat(Program.of("lsattr", target.resolve("sealed/file"))
                            .check()
                            .out())
                    .matches("\\S*V\\S* .*\\n");
        } else {
            outcome.assertError("file", "verity");
            assertHolds();
        }
    }

    @Test
    void namesTheCauseWhenItCannotStart() throws IOException {
        Path stream = full();
        Program.inProcess("receive", lab.tmpfs(MIB).path()).input(stream).run().assertError("not", "btrfs", "--plain");
        Program.inProcess("receive", target.resolve("absent"))
                .input(stream)
                .run()
                .assertError("absent", "No such file");
        Program.inProcess("receive", "-f", lab.file("absent"), target).run().assertError("absent", "No such file");
        Program.jbtrfs("receive", target).unprivileged().input(stream).run().assertError(target, "denied");
        assertHolds();
    }
}
