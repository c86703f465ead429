package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.LATEST;
import static io.jbtrfs.it.jobs.Workspace.NAS;
import static io.jbtrfs.it.jobs.Workspace.USB;
import static io.jbtrfs.it.jobs.Workspace.name;
import static io.jbtrfs.it.jobs.Workspace.names;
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
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tests what a run does when something is wrong. */
@KernelTest
class RunFailuresTest extends WorkspaceTest {
    @Test
    void aFailedJobOrTargetDoesNotStopTheOthers() throws IOException {
        Path gone = Btrfs.create(workspace.top.resolve("gone"));
        workspace.configure(JOB.replace("home", "first").replace("$HOME", "$TOP/gone") + JOB + USB + NAS);
        workspace.nights(0, 0);
        Btrfs.delete(gone);
        Workspace.unplug(workspace.usb);
        Outcome outcome = workspace.night(1, "--format", "json");
        outcome.assertExit(10);
        assertThat(outcome.err().lines())
                .hasSize(2)
                .allMatch(line -> line.matches("ERROR: .*, line \\d+: .* does not exist.*"));
        assertThat(outcome.out()).contains("\"success\" : false", "\"parent\" : \"" + name(0));
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0, 1));
    }

    @Test
    void aMistypedSourceIsNamedBeforeAnythingChanges() throws IOException {
        workspace.configure(JOB + JOB.replace("home", "second").replace("$HOME", "$TOP/hmoe"));
        Outcome outcome = workspace.night(0);
        outcome.assertExit(2);
        assertThat(outcome.errorLine()).contains("line 8", "did you mean '" + workspace.home + "'?");
        assertThat(Trees.names(workspace.top)).containsExactly("home", "jobs.toml", "snapshots");
        assertThat(workspace.snapshots).isEmptyDirectory();
    }

    @Test
    void afterAFailedCommandNothingIsTakenOrDeletedButTheCleanUpRuns() throws IOException {
        workspace.configure(JOB + NAS);
        workspace.nights(0, 1);
        workspace.configure(JOB + LATEST + """
                before = ["sh", "-c", "echo no database; exit 7"]
                after = ["sh", "-c", "echo $JBTRFS_RESULT > $TOP/result"]
                """ + NAS + LATEST);
        Outcome outcome = workspace.night(2);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("'before'", "exited with 7: no database");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1)).isEqualTo(Trees.names(workspace.nas));
        assertThat(workspace.top.resolve("result")).hasContent("failed");
        assertThat(workspace.on(2, "status").err()).contains("the last run failed");
    }

    @Test
    void aCommandThatHangsIsEndedWithItsChildren() throws IOException {
        workspace.configure(
                JOB + USB + "timeout = '1s'\nbefore = ['sh', '-c', 'sleep 600 & echo $! > $TOP/pid; wait']\n" + NAS);
        Outcome outcome = workspace.night(0);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("timeout of 1s");
        long child =
                Long.parseLong(Files.readString(workspace.top.resolve("pid")).strip());
        Await.until(
                "the child has ended",
                () -> ProcessHandle.of(child)
                        .flatMap(handle -> handle.info().command())
                        .isEmpty());
        assertThat(workspace.usb).isEmptyDirectory();
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0));
    }

    @Test
    void anOverlappingRunIsRefusedAndSigtermStillRunsTheCleanUp() throws IOException {
        Files.write(workspace.home.resolve("big"), Data.noise(1, 16 << 20));
        workspace.configure(JOB + "after = ['touch', '$TOP/ended']\n" + NAS + "limit-rate = '1M'\n");
        try (Running first = Program.jbtrfs("run", "-c", workspace.config).start()) {
            Await.until(
                    "the transfer has begun", () -> !Trees.names(workspace.nas).isEmpty());
            workspace.night(0).assertExit(3);
            workspace.on(0, "status").assertError("no replica is known");
            first.signal("TERM");
            first.finish().assertExit(143);
        }
        assertThat(workspace.top.resolve("ended")).exists();
        assertThat(Trees.names(workspace.snapshots)).hasSize(1);
    }

    @Test
    void aReplicaThatDiffersFailsEachRunAndStopsThePruning() throws IOException {
        Files.writeString(workspace.home.resolve("stable"), "right");
        workspace.configure(JOB + LATEST + NAS + LATEST + "verify = true\n");
        workspace.nights(0, 0);
        // A replica that went wrong before it was sealed looks untouched.
        Path good = workspace.nas.resolve(name(0));
        Program.shell(workspace.top, "btrfs send -q \"$1\" > stream", workspace.snapshots.resolve(name(0)))
                .check();
        Btrfs.delete(good);
        Program.inProcess("receive", workspace.nas)
                .input(ForgedStreams.withText(workspace.top.resolve("stream"), "right", "wrong"))
                .check();
        for (int day = 1; day <= 2; day++) {
            Outcome outcome = workspace.night(day);
            outcome.assertExit(10);
            assertThat(outcome.errorLine()).contains("'/stable' differs in contents");
        }
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1, 2)).isEqualTo(Trees.names(workspace.nas));
    }

    @Test
    void aReplicaThatCannotBeReadStopsThePruningToo(Lab lab) throws IOException {
        Path image = lab.btrfsImage(256 * Lab.MIB);
        Files.writeString(workspace.home.resolve("stable"), "a line to find\n".repeat(1000));
        workspace.configure(JOB + LATEST + "[[job.target]]\nlocation = '" + image + "'\nverify = true\n" + LATEST);
        workspace.nights(0, 0);
        Program.shell(workspace.top, """
                at=$(LC_ALL=C grep -abo -m1 'a line to find' "$1" | cut -d: -f1)
                printf rot | dd of="$1" bs=1 seek=$at conv=notrunc status=none
                """, image).check();
        Outcome outcome = workspace.night(1);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("checksum");
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(0, 1));
        assertThat(Program.inProcess("list", image).check().out()).contains(name(0), name(1));
    }

    @Test
    void twoVsShowWhereAFailureOfRunOrStatusCameFrom() throws IOException {
        workspace.configure(JOB + NAS);
        workspace.nights(0, 0);
        Workspace.unplug(workspace.nas);

        for (String command : List.of("run", "status")) {
            assertThat(workspace.on(1, command, "-v").err())
                    .contains("does not exist")
                    .doesNotContain(" at io.jbtrfs");
            assertThat(workspace.on(1, command, "-vv").err()).contains("Caused by", " at io.jbtrfs.endpoint");
        }
    }

    @Test
    void backupsGoOnWhenTheStateCannotBeSaved() throws IOException {
        workspace.configure(JOB + NAS);
        Files.createDirectories(workspace.state.resolve("in the way"));
        Outcome outcome = workspace.night(0);
        outcome.assertExit(10);
        assertThat(outcome.errorLine()).contains("cannot write '" + workspace.state);
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(0));
    }
}
