package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Chattr;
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
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@KernelTest
class ReplicateTest {
    private static String said(Outcome outcome) {
        return outcome.out() + outcome.err();
    }

    private static Program replicate(Object... arguments) {
        return Program.inProcess("replicate", List.of(arguments));
    }

    private static History twoSnapshots(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().write("first", Data.noise(1, 1 << 20));
        history.snapshot();
        history.live().write("second", Data.prose(2, 2 << 20));
        history.snapshot();
        return history;
    }

    private static void assertReplicas(History history, Path directory) throws IOException {
        for (Path snapshot : history.snapshots()) {
            Btrfs.assertReplica(snapshot, directory.resolve(snapshot.getFileName()), Trees.Also.FLAGS);
        }
    }

    static LongStream seeds() {
        return Soak.seeds(1, 40);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void copiesIntoAnImageAndRestoresFromIt(long seed, Lab lab) throws IOException {
        History history = History.randomWithFlags(lab.btrfs("compress=zstd").path(), seed, 4, 60);
        Path backup = lab.btrfsImage(Lab.GIB).resolve("new/directory");
        Path restored = lab.btrfs().path();

        replicate(history.directory(), backup).check();
        assertThat(said(replicate(history.directory(), backup).check())).contains("Nothing to do");
        assertThat(Program.inProcess("list", backup).check().out())
                .contains("snap.4", Btrfs.uuid(history.snap(4)).toString());
        Program.inProcess("verify", history.directory(), backup).check();
        replicate(backup, restored).check();

        assertReplicas(history, restored);
    }

    @Test
    void aDryRunShowsSizesAndChangesNothing(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Path target = lab.btrfs().path();
        assertThat(replicate("-n", history.directory(), target).check().out())
                .containsPattern("snap\\.1 .*1\\.0 MiB .*full")
                .containsPattern("snap\\.2 .*2\\.0 MiB .*snap\\.1");
        assertThat(Trees.names(target)).isEmpty();
        assertThat(replicate("--format", "json", history.directory(), target)
                        .check()
                        .out())
                .contains(
                        "\"__header\"",
                        "\"replicate\"",
                        Btrfs.uuid(history.snap(2)).toString());
    }

    @Test
    void oneSnapshotFindsItsParentWhoeverCopiedThat(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        history.snapshot();
        Path target = lab.btrfs().path();
        Program.btrfs("send", history.snap(1))
                .pipe(Program.btrfs("receive", target))
                .check();
        Program.of("mv", target.resolve("snap.1"), target.resolve("renamed")).check();

        assertThat(said(replicate(history.snap(2), target).check())).contains("incremental from snap.1");
        assertThat(Trees.names(target)).containsExactly("renamed", "snap.2");
        Btrfs.assertReplica(history.snap(2), target.resolve("snap.2"));
    }

    @Test
    void reflinksBetweenSubvolumesStayShared(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Editor other = new Editor(Btrfs.create(history.directory().resolve("other")));
        other.write("own", Data.noise(9, 2 << 20));
        other.write("borrowed", "");
        other.cloneRange(history.live(), "first", 0, 0, "borrowed", 0);
        Btrfs.snapshot(other.top(), history.directory().resolve("other.1"));
        Path target = lab.btrfs().path();
        replicate(history.directory(), target).check();
        assertThat(Extents.of(target.resolve("other.1/borrowed"))
                        .bytesSharedWith(Extents.of(target.resolve("snap.1/first"))))
                .isEqualTo(Lab.MIB);
    }

    @Test
    void namesThatAreTakenAreReportedAndLeftAlone(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        history.snapshot();
        Path target = lab.btrfs().path();
        Path stranger = Btrfs.snapshot(Btrfs.create(target.resolve("v")), target.resolve("snap.1"));
        Files.writeString(target.resolve("snap.2"), "a file");

        Outcome outcome = replicate(history.directory(), target).run();

        outcome.assertExit(1);
        assertThat(said(outcome)).contains("'snap.1' is a different subvolume", "'snap.2' is no snapshot", "full send");
        assertThat(Trees.names(stranger)).isEmpty();
        assertThat(target.resolve("snap.2")).hasContent("a file");
        Btrfs.assertReplica(history.snap(3), target.resolve("snap.3"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSnapshotEditedOnEitherSideIsNoParent(boolean onTarget, Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Path target = lab.btrfs().path();
        replicate(history.directory(), target).check();
        Path third = history.snapshot();
        Path edited = onTarget ? target.resolve("snap.2") : history.snap(2);
        Btrfs.setReadOnly(edited, false);
        new Editor(edited).writeAt("first", 0, Data.text("edited"));
        Btrfs.setReadOnly(edited, true);

        if (onTarget) {
            Program.inProcess("send", "-p", history.snap(2), third)
                    .pipe(Program.inProcess("receive", target))
                    .run()
                    .assertError("was changed");
        }
        assertThat(said(replicate(third, target).check())).contains("incremental from snap.1");
        Btrfs.assertReplica(third, target.resolve("snap.3"));
        replicate(history.directory(), target).run().assertError("snap.2", "was changed", "left alone");
    }

    /** A target whose clock is ahead looks the same. */
    @Test
    void aSnapshotEditedBeforeItsStreamArrivedIsNoParent(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Path stream = lab.file("stream");
        Program.inProcess("send", "-f", stream, history.snap(2)).check();
        Btrfs.setReadOnly(history.snap(2), false);
        new Editor(history.snap(2)).writeAt("first", 0, Data.text("edited"));
        Btrfs.setReadOnly(history.snap(2), true);
        Path child = Btrfs.snapshot(history.snap(2), history.directory().resolve("child"));
        Path target = lab.btrfs().path();
        Program.inProcess("receive", "-f", stream, target).check();

        Outcome outcome = replicate(child, target).check();
        Btrfs.assertReplica(child, target.resolve("child"));
        assertThat(outcome.err()).contains("full send", "may have been changed");
    }

    @Test
    void aDedupedSnapshotIsStillPresentAndAParent(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().write("one", Data.noise(1, 1 << 20));
        history.live().write("twin", Data.noise(1, 1 << 20));
        history.snapshot();
        Path target = lab.btrfs().path();
        replicate(history.directory(), target).check();
        assertThat(new Editor(history.snap(1)).dedupe(history.live(), "one", 0, Lab.MIB, "twin"))
                .isTrue();
        history.snapshot();

        assertThat(said(replicate(history.directory(), target).check()))
                .contains("incremental from snap.1", "has 1 snapshot already");
        assertReplicas(history, target);
    }

    @Test
    void aMissingTargetIsAnError(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Path missing = lab.btrfs().path().resolve("unplugged");
        replicate(history.directory(), missing).run().assertError(missing, "does not exist");
        assertThat(missing).doesNotExist();
        replicate(history.directory(), lab.tmpfs(Lab.MIB).path()).run().assertError("not on a btrfs");
        replicate(history.directory(), history.snap(1)).run().assertError("read-only snapshot");
        replicate(history.directory(), "sssh://nas/x").run().assertExit(2);
    }

    @Test
    void namesNestedSubvolumesAndCanLeaveFlagsOut(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        history.live().mkdir("var");
        history.live().write("file", "text");
        history.live().chattr("file", Chattr.NODUMP, true);
        Btrfs.create(history.live().top().resolve("var/machines"));
        history.snapshot();
        Path target = lab.btrfs().path();
        assertThat(said(replicate("--no-file-flags", history.directory(), target)
                        .check()))
                .contains("var/machines");
        assertThat(new Editor(target.resolve("snap.1")).flags("file")).isEmpty();
        Program.inProcess("verify", history.directory(), target).check();
        assertThat(Program.inProcess("verify", "--file-flags", history.directory(), target)
                        .run()
                        .out())
                .contains("file: differs in file flags");
    }

    @Test
    void snappersSnapshotsGetNamesOfTheirOwn(Lab lab) throws IOException {
        Mount mount = lab.btrfs();
        History history = new History(mount.path());
        Path numbered = mount.directory(".snapshots");
        for (int number : new int[] {9, 10}) {
            history.live().write("file", "version " + number);
            Btrfs.snapshot(
                    history.live().top(),
                    Files.createDirectory(numbered.resolve("" + number)).resolve("snapshot"));
        }
        Path target = lab.btrfs().path();
        assertThat(said(replicate(numbered, target).check())).contains("incremental from 9/snapshot");
        Btrfs.assertReplica(numbered.resolve("10/snapshot"), target.resolve("snapshot.10"));
    }

    @Test
    void aSnapshotThatIsMountedByItselfIsASource(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Path target = lab.btrfs().path();
        replicate(lab.bind(history.snap(2)).path(), target).check();
        Btrfs.assertReplica(history.snap(2), target.resolve("snap.2"));
    }

    @Test
    void pushesAndPullsOverSshWithAnyPath(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Sshd sshd = lab.sshd();
        Mount far = lab.btrfs();
        Path backup = far.directory("it's $(touch x); `id` \"\n");
        Path restored = far.directory("restored");
        List<Object> ssh = List.of("--ssh-command", sshd.clientBin().resolve("ssh") + " -o 'LogLevel ERROR'");

        replicate(ssh, "--compress", "lz4", history.directory(), sshd.location(backup))
                .check();
        replicate(ssh, "--remote-command", "env jbtrfs", sshd.location(backup), restored)
                .check();

        assertReplicas(history, restored);
        replicate(ssh, history.directory(), sshd.location(backup.resolve("gone")))
                .run()
                .assertError("backup says", "does not exist");
        replicate(ssh, "--remote-command", "jbtrsf", history.directory(), sshd.location(backup))
                .run()
                .assertError("not found", "--remote-command");
        replicate(ssh, "--remote-command", "echo Welcome; jbtrfs", history.directory(), sshd.location(backup))
                .run()
                .assertError("login script");
    }

    @Test
    void aForcedCommandNarrowsAccessAndTakesAPlainReceive(Lab lab) throws IOException {
        History history = twoSnapshots(lab);
        Mount far = lab.btrfs();
        Path root = far.directory("laptop");
        Sshd sshd = lab.sshd();
        sshd.authorize("restrict,command=\"jbtrfs serve --stdio --root " + root + "\"");
        List<Object> ssh = List.of("--ssh-command", sshd.clientBin().resolve("ssh"));

        Program.inProcess("send", history.snap(1))
                .pipe(sshd.ssh("jbtrfs", "receive"))
                .check();
        replicate(ssh, history.directory(), sshd.location(root)).check();
        Program.inProcess("send", "-p", history.snap(2), history.snapshot())
                .pipe(sshd.ssh("jbtrfs", "receive", root))
                .check();

        assertReplicas(history, root);
        replicate(ssh, sshd.location(root), far.path()).run().assertError("append access");
        replicate(ssh, history.directory(), sshd.location(far.path())).run().assertError("is outside");
        Path stream = lab.file("stream");
        Program.inProcess("send", "-f", stream, history.snap(1)).check();
        sshd.ssh("jbtrfs", "receive", far.path()).input(stream).run().assertError("is outside");
        sshd.ssh("ls").run().assertError("only");
        assertThat(Trees.names(far.path())).containsExactly("laptop");
    }
}
