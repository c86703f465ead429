package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Site.JOB;
import static io.jbtrfs.it.jobs.Site.LATEST;
import static io.jbtrfs.it.jobs.Site.NAS;
import static io.jbtrfs.it.jobs.Site.USB;
import static io.jbtrfs.it.jobs.Site.name;
import static io.jbtrfs.it.jobs.Site.names;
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

/** Each test is a way to lose somebody's backups. */
@KernelTest
class PruningSafetyTest extends SiteTest {
    private static final String OPTIONAL_USB = USB + LATEST + "optional = true\n";

    @Test
    void whileATargetIsAwayItsParentStaysAndTheRestIsPruned() throws IOException {
        site.configure(JOB + LATEST + OPTIONAL_USB);
        site.nights(0, 1);
        Site.unplug(site.usb);
        site.nights(2, 4);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(1, 4));
        Site.plugIn(site.usb);
        assertThat(site.night(5).out()).contains("since " + name(1));
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(5)).isEqualTo(Trees.names(site.usb));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rm state", "truncate -s 300 state", "sed -i 's/^version = 1/version = 2/' state"})
    void withoutARecordEverythingStays(String mishap) throws IOException {
        site.configure(JOB + LATEST + OPTIONAL_USB);
        site.nights(0, 0);
        Site.unplug(site.usb);
        Program.shell(site.top, mishap).check();
        site.nights(1, 2);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0, 1, 2));
        Site.plugIn(site.usb);
        site.nights(3, 3);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(3));
    }

    @Test
    void disksThatTakeTurnsAtOnePathEachKeepTheirParent() throws IOException {
        site.configure(JOB + LATEST + USB + LATEST);
        site.nights(0, 0);
        Site.unplug(site.usb);
        Files.createDirectory(site.usb);
        site.nights(1, 2);
        Files.move(site.usb, site.nas.resolve("second disk"));
        Site.plugIn(site.usb);
        assertThat(site.night(3).out()).contains("since " + name(0));
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(2, 3));
    }

    @Test
    void whatIsNotOursStays() throws IOException {
        List<String> foreign = List.of("home.20100101T0000.old", "home.20100231", "other.20100101", "other.20100102");
        for (String name : foreign) {
            Btrfs.snapshot(site.home, site.snapshots.resolve(name));
            Btrfs.snapshot(Btrfs.create(site.usb.resolve(name)), site.nas.resolve(name));
        }
        Btrfs.writableSnapshot(site.home, site.snapshots.resolve("home.20100103"));
        Files.createDirectory(site.snapshots.resolve("home.20100104"));
        site.configure(JOB + LATEST + NAS + LATEST);
        site.nights(0, 1);
        assertThat(Trees.names(site.snapshots))
                .hasSize(7)
                .containsAll(foreign)
                .contains("home.20100103", "home.20100104");
        assertThat(Trees.names(site.nas)).hasSize(5).containsAll(foreign);
    }

    @Test
    void aClockThatJumpsAheadAndBackCostsNothing() throws IOException {
        site.configure(JOB + "keep = '2d'\n" + NAS + "keep = '2d'\n");
        site.nights(0, 3);
        assertThat(site.night(4000).err()).contains("the clock jumped");
        site.nights(4001, 4001);
        assertThat(Trees.names(site.nas)).isEqualTo(names(1, 2, 3, 4000, 4001)).isEqualTo(Trees.names(site.snapshots));

        site.configure(JOB + LATEST + "max-age = '36h'\n" + NAS + LATEST);
        site.nights(4, 4);
        assertThat(site.night(5).out()).contains("since " + name(4));
        assertThat(Trees.names(site.nas)).isEqualTo(names(5, 4000, 4001)).isEqualTo(Trees.names(site.snapshots));
        site.on(8, "status").assertError("the newest replica is 3d old");
    }

    @Test
    void afterALongPausePruningResumesInAWeek() throws IOException {
        site.configure(JOB + LATEST);
        site.nights(0, 0);
        site.nights(100, 100);
        site.nights(106, 107);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(107));
    }

    @Test
    void aClockThatFallsBehindStillGetsItsBackupsAndDeletesNoneFromBefore() throws IOException {
        site.configure(JOB + "keep = '2d'\n" + NAS + "keep = '2d'\n");
        site.nights(0, 1);
        site.nights(-9000, -8999);
        assertThat(Trees.names(site.nas)).isEqualTo(names(-9000, -8999, 0, 1));
        assertThat(site.night(2).out()).contains("since " + name(-8999));
        assertThat(Trees.names(site.nas)).isEqualTo(names(0, 1, 2));
    }

    @Test
    void aJobThatIsNotRunningKeepsItsParentAndItsPolicy() throws IOException {
        Files.createSymbolicLink(site.top.resolve("alias"), site.snapshots);
        site.configure(JOB + LATEST + NAS
                + JOB.replace("\"home\"", "'usb'\nsnapshot-name = 'home'").replace("$SNAPSHOTS", "$TOP/alias")
                + "keep = '1d'\nmanual = true\n" + USB + LATEST);
        site.nights(0, 2);
        assertThat(Trees.names(site.snapshots))
                .as("no record of the other job's target")
                .isEqualTo(names(0, 1, 2));
        site.night(3, "usb").assertSuccess();
        site.nights(4, 6);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(3, 5, 6));
    }

    @Test
    void aTargetThatIsAnotherJobsSourceKeepsThatJobsParent() throws IOException {
        site.configure(JOB + LATEST + NAS + LATEST + "[[job]]\nname = 'onward'\nsnapshots = '$NAS'\n" + USB + LATEST);
        site.nights(0, 0);
        site.night(1, "home").assertSuccess();
        site.night(2, "home").assertSuccess();
        assertThat(Trees.names(site.nas)).isEqualTo(names(0, 2));
        assertThat(site.night(2, "onward").out()).contains("since " + name(0));
        assertThat(Trees.names(site.usb)).isEqualTo(names(2));
    }

    @Test
    void anAppendOnlyClientNeitherPrunesNorDisplacesByBackDating(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        sshd.authorize("restrict,command=\"jbtrfs serve --stdio --root " + site.nas + "\"");
        String ssh = sshd.clientBin() + "/ssh";
        site.configure(JOB + NAS.replace("$", "ssh://backup$") + LATEST + "ssh-command = '" + ssh + "'\n");
        site.nights(0, 0);
        Outcome second = site.night(1);
        second.assertSuccess();
        assertThat(second.out()).contains("not pruned");
        Program.inProcess("prune", sshd.location(site.nas), "--keep-min", "no", "--ssh-command", ssh)
                .run()
                .assertError("append");

        Path junk = Files.createDirectory(site.top.resolve("junk"));
        List<String> backDated = List.of("home.20400102T0000", "home.20400102T0100", "home.20400103T0000");
        for (String name : backDated) {
            Btrfs.snapshot(site.home, junk.resolve(name));
        }
        Program.inProcess("replicate", junk, sshd.location(site.nas), "--ssh-command", ssh)
                .check();
        Program.inProcess("prune", site.nas, "--keep", "7d", "--now", Site.START.plusDays(2))
                .check();
        assertThat(Trees.names(site.nas)).containsExactly(backDated.getFirst(), name(0), backDated.getLast(), name(1));
    }
}
