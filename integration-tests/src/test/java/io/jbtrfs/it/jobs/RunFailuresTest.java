package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Site.JOB;
import static io.jbtrfs.it.jobs.Site.LATEST;
import static io.jbtrfs.it.jobs.Site.NAS;
import static io.jbtrfs.it.jobs.Site.USB;
import static io.jbtrfs.it.jobs.Site.name;
import static io.jbtrfs.it.jobs.Site.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What a run does when something is wrong. */
@KernelTest
class RunFailuresTest extends SiteTest {
    @Test
    void aFailedJobOrTargetDoesNotStopTheOthers() throws IOException {
        Path gone = Btrfs.create(site.top.resolve("gone"));
        site.configure(JOB.replace("home", "first").replace("$HOME", "$TOP/gone") + JOB + USB + NAS);
        site.nights(0, 0);
        Btrfs.delete(gone);
        Site.unplug(site.usb);
        Outcome outcome = site.night(1, "--format", "json");
        outcome.assertExit(10);
        assertThat(outcome.err().lines())
                .hasSize(2)
                .allMatch(line -> line.matches("ERROR: .*, line \\d+: .* does not exist.*"));
        assertThat(outcome.out()).contains("\"success\" : false", "\"parent\" : \"" + name(0));
        assertThat(Trees.names(site.nas)).isEqualTo(names(0, 1));
    }

    @Test
    void aMistypedSourceIsNamedBeforeAnythingChanges() throws IOException {
        site.configure(JOB + JOB.replace("home", "second").replace("$HOME", "$TOP/hmoe"));
        Outcome outcome = site.night(0);
        outcome.assertExit(2);
        assertThat(outcome.errorLine()).contains("line 8", "did you mean '" + site.home + "'?");
        assertThat(Trees.names(site.top)).containsExactly("home", "jobs.toml", "snapshots");
        assertThat(site.snapshots).isEmptyDirectory();
    }

    @Test
    void afterAFailedCommandNothingIsTakenOrDeletedButTheCleanUpRuns() throws IOException {
        site.configure(JOB + NAS);
        site.nights(0, 1);
        site.configure(JOB + LATEST + """
                before = ["sh", "-c", "echo no database; exit 7"]
                after = ["sh", "-c", "echo $JBTRFS_RESULT > $TOP/result"]
                """ + NAS + LATEST);
        Outcome outcome = site.night(2);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("'before'", "exited with 7: no database");
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0, 1)).isEqualTo(Trees.names(site.nas));
        assertThat(site.top.resolve("result")).hasContent("failed");
        assertThat(site.on(2, "status").err()).contains("the last run failed");
    }

    @Test
    void aCommandThatHangsIsEndedWithItsChildren() throws IOException {
        site.configure(
                JOB + USB + "timeout = '1s'\nbefore = ['sh', '-c', 'sleep 600 & echo $! > $TOP/pid; wait']\n" + NAS);
        Outcome outcome = site.night(0);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("timeout of 1s");
        long child = Long.parseLong(Files.readString(site.top.resolve("pid")).strip());
        Await.until(
                "the child has ended",
                () -> ProcessHandle.of(child)
                        .flatMap(handle -> handle.info().command())
                        .isEmpty());
        assertThat(site.usb).isEmptyDirectory();
        assertThat(Trees.names(site.nas)).isEqualTo(names(0));
    }

    @Test
    void anOverlappingRunIsRefusedAndSigtermStillRunsTheCleanUp() throws IOException {
        Files.write(site.home.resolve("big"), Data.noise(1, 16 << 20));
        site.configure(JOB + "after = ['touch', '$TOP/ended']\n" + NAS + "limit-rate = '1M'\n");
        try (Running first = Program.jbtrfs("run", "-c", site.config).start()) {
            Await.until("the transfer has begun", () -> !Trees.names(site.nas).isEmpty());
            site.night(0).assertExit(3);
            site.on(0, "status").assertSuccess();
            first.signal("TERM");
            first.finish().assertExit(143);
        }
        assertThat(site.top.resolve("ended")).exists();
        assertThat(Trees.names(site.snapshots)).hasSize(1);
    }

    @Test
    void aReplicaThatDiffersFailsEachRunAndStopsThePruning() throws IOException {
        Files.writeString(site.home.resolve("stable"), "right");
        site.configure(JOB + LATEST + NAS + LATEST + "verify = true\n");
        site.nights(0, 0);
        // A replica that went wrong before it was sealed looks untouched.
        Path good = site.nas.resolve(name(0));
        Program.shell(site.top, "btrfs send -q \"$1\" > stream", site.snapshots.resolve(name(0)))
                .check();
        Btrfs.delete(good);
        Program.inProcess("receive", site.nas)
                .input(Streams.withText(site.top.resolve("stream"), "right", "wrong"))
                .check();
        for (int day = 1; day <= 2; day++) {
            Outcome outcome = site.night(day);
            outcome.assertExit(10);
            assertThat(outcome.errorLine()).contains("'/stable' differs in contents");
        }
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0, 1, 2)).isEqualTo(Trees.names(site.nas));
    }

    @Test
    void aReplicaThatCannotBeReadStopsThePruningToo(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Files.writeString(site.home.resolve("stable"), "a line to find\n".repeat(1000));
        site.configure(JOB + LATEST + "[[job.target]]\nlocation = '" + image + "'\nverify = true\n" + LATEST);
        site.nights(0, 0);
        Program.shell(site.top, """
                at=$(LC_ALL=C grep -abo -m1 'a line to find' "$1" | cut -d: -f1)
                printf rot | dd of="$1" bs=1 seek=$at conv=notrunc status=none
                """, image).check();
        Outcome outcome = site.night(1);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("checksum");
        assertThat(Trees.names(site.snapshots)).isEqualTo(names(0, 1));
        assertThat(Program.inProcess("list", image).check().out()).contains(name(0), name(1));
    }

    @Test
    void backupsGoOnWhenTheStateCannotBeSaved() throws IOException {
        site.configure(JOB + NAS);
        Files.createDirectories(site.state.resolve("in the way"));
        Outcome outcome = site.night(0);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("cannot write '" + site.state);
        assertThat(Trees.names(site.nas)).isEqualTo(names(0));
    }
}
