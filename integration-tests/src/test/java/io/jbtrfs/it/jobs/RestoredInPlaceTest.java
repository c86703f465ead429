package io.jbtrfs.it.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.kernel.ioctl.Subvolumes;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A live subvolume that was received and then made writable keeps its receipt, and its snapshots inherit that. */
@KernelTest
class RestoredInPlaceTest {
    private Mount disk;
    private Workspace workspace;
    private Path live;

    @BeforeEach
    void restore(Lab lab) throws IOException {
        disk = lab.btrfs();
        workspace = new Workspace(disk, lab.btrfs());
        live = workspace.home;
        Files.writeString(live.resolve("old"), "old");
        Path original = Btrfs.snapshot(live, workspace.snapshots.resolve("home"));
        replicate(original, workspace.nas).assertSuccess();
        Btrfs.delete(original);
        Btrfs.delete(live);
        replicate(workspace.nas, workspace.top).assertSuccess();
    }

    /** The ioctl alone keeps the receipt. */
    private static void setReadOnly(Path subvolume, boolean readOnly) throws IOException {
        try (Fd top = Fd.open(HostPath.of(subvolume.toString()), Open.READ | Open.DIRECTORY)) {
            Subvolumes.setReadOnly(top, readOnly);
        }
    }

    private static Outcome replicate(Object from, Object to) throws IOException {
        return Program.inProcess("replicate", from, to).run();
    }

    private Path snapshot(String name) throws IOException {
        return Btrfs.snapshot(live, workspace.snapshots.resolve(name));
    }

    private static void assertOwnReplica(Path snapshot, Path directory) throws IOException {
        Path replica = directory.resolve(snapshot.getFileName());
        Trees.assertSame(snapshot, replica);
        assertThat(Btrfs.receivedUuid(replica)).contains(Btrfs.uuid(snapshot));
    }

    private static void assertIncremental(Path replica, Path parent) throws IOException {
        assertThat(Btrfs.show(replica, "Parent UUID"))
                .isEqualTo(Btrfs.uuid(parent).toString());
    }

    @Test
    void aJobTakesSnapshotsWithoutTheReceiptAndPrunesThem() throws IOException {
        setReadOnly(live, false);
        workspace.configure(Workspace.JOB + "snapshot-when = \"changed\"\n" + Workspace.LATEST + Workspace.NAS
                + "keep-min = \"all\"\n");

        workspace.on(0, "run").assertSuccess();
        workspace.on(1, "run").assertSuccess();
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(Workspace.names(0));
        assertOwnReplica(workspace.snapshots.resolve(Workspace.name(0)), workspace.nas);
        workspace.nights(2, 3);

        Path last = workspace.snapshots.resolve(Workspace.name(3));
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(Workspace.names(3));
        assertThat(Btrfs.receivedUuid(last)).isEmpty();
        assertThat(Btrfs.receivedUuid(live)).isPresent();
        assertOwnReplica(last, workspace.nas);
        assertIncremental(workspace.nas.resolve(Workspace.name(3)), workspace.nas.resolve(Workspace.name(2)));
    }

    @Test
    void snapshotsThatInheritedItAreOriginalsMountedOrNot(Lab lab) throws IOException {
        setReadOnly(live, false);
        Path unedited = snapshot("s.1");
        Files.writeString(live.resolve("thesis"), "new");
        Path edited = snapshot("s.2");
        assertThat(Btrfs.receivedUuid(edited)).isEqualTo(Btrfs.receivedUuid(live));

        replicate(workspace.snapshots, workspace.nas).assertSuccess();
        assertOwnReplica(unedited, workspace.nas);
        assertOwnReplica(edited, workspace.nas);
        assertIncremental(workspace.nas.resolve("s.2"), workspace.nas.resolve("s.1"));
        Program.shell(workspace.top, "chmod 755 .").check();
        assertThat(Program.jbtrfs("list", workspace.snapshots)
                        .unprivileged()
                        .check()
                        .out())
                .contains("s.1", "s.2")
                .doesNotContain("replica");

        // It serves as a parent on the way back too.
        Files.writeString(live.resolve("thesis"), "newer");
        Path lost = snapshot("s.3");
        replicate(workspace.snapshots, workspace.nas).assertSuccess();
        Btrfs.delete(lost);
        replicate(workspace.nas.resolve("s.3"), workspace.snapshots).assertSuccess();
        assertIncremental(lost, edited);

        Path inImage = disk.image().resolve(disk.path().relativize(workspace.snapshots));
        disk.close();
        replicate(inImage, workspace.usb).assertSuccess();
        for (String name : List.of("s.1", "s.2")) {
            assertThat(Btrfs.receivedUuid(workspace.usb.resolve(name)))
                    .isEqualTo(Btrfs.receivedUuid(workspace.nas.resolve(name)));
        }
    }

    @Test
    void aSnapshotOfAReplicaIsACopyAndStaysCopiedWhenTheReplicaGoesLive() throws IOException {
        Path copy = snapshot("s.1");
        replicate(workspace.snapshots, workspace.usb).assertSuccess();
        assertThat(Btrfs.receivedUuid(workspace.usb.resolve("s.1"))).isEqualTo(Btrfs.receivedUuid(copy));

        setReadOnly(live, false);
        Files.writeString(live.resolve("thesis"), "new");
        Path edited = snapshot("s.2");
        replicate(workspace.snapshots, workspace.usb).assertSuccess();
        replicate(workspace.snapshots, workspace.nas).assertSuccess();
        assertOwnReplica(edited, workspace.usb);
        assertOwnReplica(copy, workspace.nas);

        setReadOnly(live, true);
        replicate(live, workspace.usb).assertError("changed after it was received");
        Btrfs.delete(live);
        replicate(workspace.snapshots, workspace.usb).assertSuccess();
        replicate(workspace.snapshots, workspace.nas).assertSuccess();
    }
}
