package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.LATEST;
import static io.jbtrfs.it.jobs.Workspace.NAS;
import static io.jbtrfs.it.jobs.Workspace.USB;
import static io.jbtrfs.it.jobs.Workspace.name;
import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries the ways in which pruning could lose somebody's backups. */
@KernelTest
class PruningSafetyTest extends WorkspaceTest {
    private static final String OPTIONAL_USB = USB + LATEST + "optional = true\n";

    @Test
    void whileATargetIsAwayItsParentStaysAndTheRestIsPruned() throws IOException {
        workspace.configure(JOB + LATEST + OPTIONAL_USB);
        workspace.nights(0, 1);
        Workspace.unplug(workspace.usb);
        workspace.nights(2, 4);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(1, 4));
        Workspace.plugIn(workspace.usb);
        assertThat(workspace.night(5).out()).contains("since " + name(1));
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(5)).isEqualTo(Trees.names(workspace.usb));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rm state", "truncate -s 300 state", "sed -i 's/^version = 1/version = 2/' state"})
    void withoutARecordEverythingStays(String mishap) throws IOException {
        workspace.configure(JOB + LATEST + OPTIONAL_USB);
        workspace.nights(0, 0);
        Workspace.unplug(workspace.usb);
        Program.shell(workspace.top, mishap).check();
        workspace.nights(1, 2);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1, 2));
        Workspace.plugIn(workspace.usb);
        workspace.nights(3, 3);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(3));
    }

    @Test
    void disksThatTakeTurnsAtOnePathEachKeepTheirParent() throws IOException {
        workspace.configure(JOB + LATEST + USB + LATEST);
        workspace.nights(0, 0);
        Workspace.unplug(workspace.usb);
        Files.createDirectory(workspace.usb);
        workspace.nights(1, 2);
        Files.move(workspace.usb, workspace.nas.resolve("second disk"));
        Workspace.plugIn(workspace.usb);
        assertThat(workspace.night(3).out()).contains("since " + name(0));
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(2, 3));
    }

    @Test
    void whatIsNotOursStays() throws IOException {
        List<String> foreign = List.of("home.20100101T0000.old", "home.20100231", "other.20100101", "other.20100102");
        for (String name : foreign) {
            Btrfs.snapshot(workspace.home, workspace.snapshots.resolve(name));
            Btrfs.snapshot(Btrfs.create(workspace.usb.resolve(name)), workspace.nas.resolve(name));
        }
        Btrfs.writableSnapshot(workspace.home, workspace.snapshots.resolve("home.20100103"));
        Files.createDirectory(workspace.snapshots.resolve("home.20100104"));
        workspace.configure(JOB + LATEST + NAS + LATEST);
        workspace.nights(0, 1);
        assertThat(Trees.names(workspace.snapshots))
                .hasSize(7)
                .containsAll(foreign)
                .contains("home.20100103", "home.20100104");
        assertThat(Trees.names(workspace.nas)).hasSize(5).containsAll(foreign);
    }

    @Test
    void aClockThatJumpsAheadAndBackCostsNothing() throws IOException {
        workspace.configure(JOB + "keep = '2d'\n" + NAS + "keep = '2d'\n");
        workspace.nights(0, 3);
        assertThat(workspace.night(4000).err()).contains("the clock jumped");
        workspace.nights(4001, 4001);
        assertThat(Trees.names(workspace.nas))
                .isEqualTo(names(1, 2, 3, 4000, 4001))
                .isEqualTo(Trees.names(workspace.snapshots));

        workspace.configure(JOB + LATEST + "max-age = '36h'\n" + NAS + LATEST);
        workspace.nights(4, 4);
        assertThat(workspace.night(5).out()).contains("since " + name(4));
        assertThat(Trees.names(workspace.nas))
                .isEqualTo(names(5, 4000, 4001))
                .isEqualTo(Trees.names(workspace.snapshots));
        workspace.on(8, "status").assertError("the newest replica is 3d old");
    }

    @Test
    void afterALongPausePruningResumesInAWeek() throws IOException {
        workspace.configure(JOB + LATEST);
        workspace.nights(0, 0);
        workspace.nights(100, 100);
        workspace.nights(106, 107);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(107));
    }

    @Test
    void aClockThatFallsBehindStillGetsItsBackupsAndDeletesNoneFromBefore() throws IOException {
        workspace.configure(JOB + "keep = '2d'\n" + NAS + "keep = '2d'\n");
        workspace.nights(0, 1);
        workspace.nights(-9000, -8999);
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(-9000, -8999, 0, 1));
        assertThat(workspace.night(2).out()).contains("since " + name(-8999));
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0, 1, 2));
    }

    @Test
    void aJobThatIsNotRunningKeepsItsParentAndItsPolicy() throws IOException {
        Files.createSymbolicLink(workspace.top.resolve("alias"), workspace.snapshots);
        workspace.configure(JOB + LATEST + NAS
                + JOB.replace("\"home\"", "'usb'\nsnapshot-name = 'home'").replace("$SNAPSHOTS", "$TOP/alias")
                + "keep = '1d'\nmanual = true\n" + USB + LATEST);
        workspace.nights(0, 2);
        assertThat(Trees.names(workspace.snapshots))
                .as("no record of the other job's target")
                .isEqualTo(names(0, 1, 2));
        workspace.night(3, "usb").assertSuccess();
        workspace.nights(4, 6);
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(3, 5, 6));
    }

    @Test
    void aTargetThatIsAnotherJobsSourceKeepsThatJobsParent() throws IOException {
        workspace.configure(
                JOB + LATEST + NAS + LATEST + "[[job]]\nname = 'onward'\nsnapshots = '$NAS'\n" + USB + LATEST);
        workspace.nights(0, 0);
        workspace.night(1, "home").assertSuccess();
        workspace.night(2, "home").assertSuccess();
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0, 2));
        assertThat(workspace.night(2, "onward").out()).contains("since " + name(0));
        assertThat(Trees.names(workspace.usb)).isEqualTo(names(2));
    }

    @Test
    void anAppendOnlyClientNeitherPrunesNorDisplacesByBackDating(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        sshd.authorize("restrict,command=\"jbtrfs serve --stdio --root " + workspace.nas + "\"");
        String ssh = sshd.clientBin() + "/ssh";
        workspace.configure(JOB + NAS.replace("$", "ssh://backup$") + LATEST + "ssh-command = '" + ssh + "'\n");
        workspace.nights(0, 0);
        Outcome second = workspace.night(1);
        second.assertSuccess();
        assertThat(second.out()).contains("not pruned");
        Program.inProcess("prune", sshd.location(workspace.nas), "--keep-min", "no", "--ssh-command", ssh)
                .run()
                .assertError("append");

        Path junk = Files.createDirectory(workspace.top.resolve("junk"));
        List<String> backDated = List.of("home.20400102T0000", "home.20400102T0100", "home.20400103T0000");
        for (String name : backDated) {
            Btrfs.snapshot(workspace.home, junk.resolve(name));
        }
        Program.inProcess("replicate", junk, sshd.location(workspace.nas), "--ssh-command", ssh)
                .check();
        Program.inProcess("prune", workspace.nas, "--keep", "7d", "--now", Workspace.START.plusDays(2))
                .check();
        assertThat(Trees.names(workspace.nas))
                .containsExactly(backDated.getFirst(), name(0), backDated.getLast(), name(1));
    }
}
