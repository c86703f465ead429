package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.LATEST;
import static io.jbtrfs.it.jobs.Workspace.NAS;
import static io.jbtrfs.it.jobs.Workspace.USB;
import static io.jbtrfs.it.jobs.Workspace.name;
import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Tests each thing that a job can be told to do. */
@KernelTest
class RunTest extends WorkspaceTest {
    @Test
    void snapshotsReplicatesAndPrunes() throws IOException {
        workspace.configure(JOB + "keep = '1d'\n" + NAS + "keep = '3d'\nverify = true\n" + USB);
        workspace.nights(0, 4);
        Outcome last = workspace.night(5);
        last.assertSuccess();
        assertThat(last.out()).contains("since " + name(4), "all equal").doesNotContain("in full");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(4, 5));
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(2, 3, 4, 5));
        assertThat(Trees.names(workspace.usb)).isEqualTo(names(0, 1, 2, 3, 4, 5));
        Btrfs.assertReplica(workspace.snapshots.resolve(name(5)), workspace.nas.resolve(name(5)));
    }

    @Test
    void aDryRunChangesNothingAndForetellsTheRun() throws IOException {
        workspace.configure(JOB + "keep = '1d'\nbefore = ['touch', '$TOP/ran']\n" + NAS + LATEST);
        workspace.nights(0, 1);
        Files.delete(workspace.top.resolve("ran"));
        Files.write(workspace.home.resolve("big"), Data.noise(1, 3 << 20));
        String state = Files.readString(workspace.state);

        Outcome dry = workspace.night(2, "-n");
        dry.assertSuccess();
        assertThat(dry.out()).contains("about 3.0 MiB since " + name(1), "daily, 1 day old");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1));
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(1));
        assertThat(workspace.top.resolve("ran")).doesNotExist();
        assertThat(workspace.state).hasContent(state);
        assertThat(actions(dry)).hasSize(7).isEqualTo(actions(workspace.night(2, "-v")));
    }

    @Test
    void whatTheTargetWouldDropIsNotSent() throws IOException {
        workspace.configure(JOB + NAS + "keep = '4w'\nkeep-min = 'no'\n");
        workspace.nights(0, 7);
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0, 6));
        assertThat(workspace.night(8).out()).doesNotContain("send");
    }

    @Test
    void aClashCountsOnFromTheTargetsNames() throws IOException {
        workspace.configure(JOB + NAS);
        Btrfs.snapshot(Btrfs.create(workspace.usb.resolve("other")), workspace.nas.resolve(name(0) + "_4"));
        workspace.night(0).assertSuccess();
        workspace.night(0).assertSuccess();
        assertThat(Trees.names(workspace.snapshots)).containsExactly(name(0) + "_5", name(0) + "_6");
    }

    @Test
    void snapshotsOnlyAfterAChangeEvenOneThatIsNotOnDiskYet() throws IOException {
        workspace.configure(JOB + "snapshot-when = 'changed'\nmax-age = '36h'\n" + NAS);
        workspace.night(0).assertSuccess();
        assertThat(workspace.on(3, "run").out()).contains("no change since " + name(0));
        workspace.on(3, "status").assertSuccess();
        workspace.on(6, "status").assertExit(1);
        workspace.night(7).assertSuccess();
        Files.setPosixFilePermissions(workspace.home.resolve("diary"), Set.of());
        workspace.on(8, "run").assertSuccess();
        workspace.on(9, "run").assertSuccess();
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0, 7, 8));
    }

    @Test
    void snapshotsOnlyWhileATargetIsThere() throws IOException {
        workspace.configure(JOB + "snapshot-when = 'reachable'\n" + USB + "optional = true\n");
        workspace.nights(0, 0);
        Workspace.unplug(workspace.usb);
        workspace.nights(1, 1);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0));
    }

    @Test
    void replicatesSnappersSnapshotsAndLeavesThemAlone() throws IOException {
        for (String number : List.of("9", "10")) {
            Files.writeString(workspace.home.resolve("number"), number);
            Btrfs.snapshot(
                    workspace.home,
                    Files.createDirectory(workspace.snapshots.resolve(number)).resolve("snapshot"));
        }
        workspace.configure("[[job]]\nname = 'home'\nsnapshots = '$SNAPSHOTS'\n" + LATEST + NAS + USB + LATEST);
        workspace.nights(0, 0);
        assertThat(workspace.night(1).out()).doesNotContain("send");
        assertThat(Trees.names(workspace.snapshots)).containsExactly("10", "9");
        assertThat(Trees.names(workspace.nas)).hasSize(2);
        String replica = Trees.names(workspace.usb).getFirst();
        assertThat(Trees.names(workspace.usb)).singleElement().asString().matches("home\\.\\d{8}T\\d{4}_10");
        Btrfs.assertReplica(workspace.snapshots.resolve("10/snapshot"), workspace.usb.resolve(replica));
    }

    @Test
    void pullsOverSshIntoAnImage(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        Path image = lab.btrfsImage(Lab.GIB);
        workspace.configure(JOB.replace("$", "ssh://backup$") + LATEST + "ssh-command = '" + sshd.clientBin()
                + "/ssh'\n" + "[[job.target]]\nlocation = '" + image + "/pulled'\n" + LATEST);
        workspace.nights(0, 1);
        assertThat(workspace.night(2, "-n").out()).contains("since " + name(1));
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(1));
        Path pulled = lab.mount(image).path().resolve("pulled");
        assertThat(Trees.names(pulled)).isEqualTo(names(1));
        Btrfs.assertReplica(workspace.snapshots.resolve(name(1)), pulled.resolve(name(1)));
    }

    @Test
    void warnsOfEachNestedSubvolumeThatNoJobCovers() throws IOException {
        for (String nested : List.of("vm", "cache", "mail", ".snapshots")) {
            Btrfs.create(workspace.home.resolve(nested));
        }
        workspace.configure((JOB + "ignore-nested = ['cache/']\n"
                        + JOB.replace("home", "mail").replace("$HOME", "$HOME/mail"))
                .replace("$SNAPSHOTS", "$HOME/.snapshots"));
        for (Outcome outcome : List.of(workspace.night(0), workspace.night(1), workspace.on(1, "status"))) {
            outcome.assertSuccess();
            assertThat(outcome.err().lines())
                    .singleElement()
                    .asString()
                    .contains(workspace.home + "/vm' is not backed up");
        }
    }

    @Test
    void commandsRunInOrderWithTheirArgumentsIntactUnderCronsLocale() throws IOException {
        Path log = workspace.top.resolve("log");
        Files.writeString(workspace.top.resolve("note"), "echo \"$1 $JBTRFS_JOB $JBTRFS_RESULT\" >> " + log);
        workspace.configure(JOB + """
                before = ["sh", "$TOP/note", "it's $(café) *"]
                after-snapshot = ["sh", "$TOP/note", "taken"]
                after = ["sh", "$TOP/note", "end"]
                """ + NAS + """
                before = ["sh", "$TOP/note", "mount"]
                after = ["sh", "$TOP/note", "umount"]
                """);
        Outcome outcome = Program.jbtrfs("run", "-q", "-c", workspace.config)
                .env("LC_ALL", "C")
                .check();
        assertThat(outcome.out() + outcome.err()).isEmpty();
        assertThat(Files.readAllLines(log))
                .containsExactly(
                        "it's $(café) * home ", "taken home ok", "mount home ", "umount home ok", "end home ok");
    }

    private static List<String> actions(Outcome outcome) {
        return outcome.out()
                .lines()
                .filter(line -> line.matches("  (snapshot|send|keep|delete) .*"))
                .map(line -> line.substring(0, 30))
                .toList();
    }
}
