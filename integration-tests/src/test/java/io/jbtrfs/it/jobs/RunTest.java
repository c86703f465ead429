package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Site.JOB;
import static io.jbtrfs.it.jobs.Site.LATEST;
import static io.jbtrfs.it.jobs.Site.NAS;
import static io.jbtrfs.it.jobs.Site.USB;
import static io.jbtrfs.it.jobs.Site.name;
import static io.jbtrfs.it.jobs.Site.names;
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

/** What a job can be told to do. */
@KernelTest
class RunTest extends SiteTest {
    @Test
    void snapshotsReplicatesAndPrunes() throws IOException {
        site.configure(JOB + "keep = '1d'\n" + NAS + "keep = '3d'\nverify = true\n" + USB);
        site.nights(0, 4);
        Outcome last = site.night(5);
        last.assertSuccess();
        assertThat(last.out()).contains("since " + name(4), "all equal").doesNotContain("in full");
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(4, 5));
        assertThat(Trees.names(site.nas)).isEqualTo(names(2, 3, 4, 5));
        assertThat(Trees.names(site.usb)).isEqualTo(names(0, 1, 2, 3, 4, 5));
        Btrfs.assertReplica(site.snapshots.resolve(name(5)), site.nas.resolve(name(5)));
    }

    @Test
    void aDryRunChangesNothingAndForetellsTheRun() throws IOException {
        site.configure(JOB + "keep = '1d'\nbefore = ['touch', '$TOP/ran']\n" + NAS + LATEST);
        site.nights(0, 1);
        Files.delete(site.top.resolve("ran"));
        Files.write(site.home.resolve("big"), Data.noise(1, 3 << 20));
        String state = Files.readString(site.state);

        Outcome dry = site.night(2, "-n");
        dry.assertSuccess();
        assertThat(dry.out()).contains("about 3.0 MiB since " + name(1), "daily, 1 day old");
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0, 1));
        assertThat(Trees.names(site.nas)).isEqualTo(names(1));
        assertThat(site.top.resolve("ran")).doesNotExist();
        assertThat(site.state).hasContent(state);
        assertThat(actions(dry)).hasSize(7).isEqualTo(actions(site.night(2, "-v")));
    }

    @Test
    void whatTheTargetWouldDropIsNotSent() throws IOException {
        site.configure(JOB + NAS + "keep = '4w'\nkeep-min = 'no'\n");
        site.nights(0, 7);
        assertThat(Trees.names(site.nas)).isEqualTo(names(0, 6));
        assertThat(site.night(8).out()).doesNotContain("send");
    }

    @Test
    void aClashCountsOnFromTheTargetsNames() throws IOException {
        site.configure(JOB + NAS);
        Btrfs.snapshot(Btrfs.create(site.usb.resolve("other")), site.nas.resolve(name(0) + "_4"));
        site.night(0).assertSuccess();
        site.night(0).assertSuccess();
        assertThat(Trees.names(site.snapshots)).containsExactly(name(0) + "_5", name(0) + "_6");
    }

    @Test
    void snapshotsOnlyAfterAChangeEvenOneThatIsNotOnDiskYet() throws IOException {
        site.configure(JOB + "snapshot-when = 'changed'\nmax-age = '36h'\n" + NAS);
        site.night(0).assertSuccess();
        assertThat(site.on(3, "run").out()).contains("no change since " + name(0));
        site.on(3, "status").assertSuccess();
        site.on(6, "status").assertExit(1);
        site.night(7).assertSuccess();
        Files.setPosixFilePermissions(site.home.resolve("diary"), Set.of());
        site.on(8, "run").assertSuccess();
        site.on(9, "run").assertSuccess();
        assertThat(Trees.names(site.nas)).isEqualTo(names(0, 7, 8));
    }

    @Test
    void snapshotsOnlyWhileATargetIsThere() throws IOException {
        site.configure(JOB + "snapshot-when = 'reachable'\n" + USB + "optional = true\n");
        site.nights(0, 0);
        Site.unplug(site.usb);
        site.nights(1, 1);
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0));
    }

    @Test
    void replicatesSnappersSnapshotsAndLeavesThemAlone() throws IOException {
        for (String number : List.of("9", "10")) {
            Files.writeString(site.home.resolve("number"), number);
            Btrfs.snapshot(
                    site.home,
                    Files.createDirectory(site.snapshots.resolve(number)).resolve("snapshot"));
        }
        site.configure("[[job]]\nname = 'home'\nsnapshots = '$SNAPSHOTS'\n" + LATEST + NAS + USB + LATEST);
        site.nights(0, 0);
        assertThat(site.night(1).out()).doesNotContain("send");
        assertThat(Trees.names(site.snapshots)).containsExactly("10", "9");
        assertThat(Trees.names(site.nas)).hasSize(2);
        String replica = Trees.names(site.usb).getFirst();
        assertThat(Trees.names(site.usb)).singleElement().asString().matches("home\\.\\d{8}T\\d{4}_10");
        Btrfs.assertReplica(site.snapshots.resolve("10/snapshot"), site.usb.resolve(replica));
    }

    @Test
    void pullsOverSshIntoAnImage(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        Path image = lab.btrfsImage(Lab.GIB);
        site.configure(JOB.replace("$", "ssh://backup$") + LATEST + "ssh-command = '" + sshd.clientBin() + "/ssh'\n"
                + "[[job.target]]\nlocation = '" + image + "/pulled'\n" + LATEST);
        site.nights(0, 1);
        assertThat(site.night(2, "-n").out()).contains("since " + name(1));
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(1));
        Path pulled = lab.mount(image).path().resolve("pulled");
        assertThat(Trees.names(pulled)).isEqualTo(names(1));
        Btrfs.assertReplica(site.snapshots.resolve(name(1)), pulled.resolve(name(1)));
    }

    @Test
    void warnsOfEachNestedSubvolumeThatNoJobCovers() throws IOException {
        for (String nested : List.of("vm", "cache", "mail", ".snapshots")) {
            Btrfs.create(site.home.resolve(nested));
        }
        site.configure((JOB + "ignore-nested = ['cache/']\n"
                        + JOB.replace("home", "mail").replace("$HOME", "$HOME/mail"))
                .replace("$SNAPSHOTS", "$HOME/.snapshots"));
        for (Outcome outcome : List.of(site.night(0), site.night(1), site.on(1, "status"))) {
            outcome.assertSuccess();
            assertThat(outcome.err().lines()).singleElement().asString().contains(site.home + "/vm' is not backed up");
        }
    }

    @Test
    void commandsRunInOrderWithTheirArgumentsIntactUnderCronsLocale() throws IOException {
        Path log = site.top.resolve("log");
        Files.writeString(site.top.resolve("note"), "echo \"$1 $JBTRFS_JOB $JBTRFS_RESULT\" >> " + log);
        site.configure(JOB + """
                before = ["sh", "$TOP/note", "it's $(café) *"]
                after-snapshot = ["sh", "$TOP/note", "taken"]
                after = ["sh", "$TOP/note", "end"]
                """ + NAS + """
                before = ["sh", "$TOP/note", "mount"]
                after = ["sh", "$TOP/note", "umount"]
                """);
        Outcome outcome = Program.jbtrfs("run", "-q", "-c", site.config)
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
