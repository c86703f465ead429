package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.JOB;
import static io.jbtrfs.it.jobs.Workspace.NAS;
import static io.jbtrfs.it.jobs.Workspace.USB;
import static io.jbtrfs.it.jobs.Workspace.name;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests what status and the metrics say, with one target away. */
@KernelTest
class StatusTest extends WorkspaceTest {
    @BeforeEach
    void leaveOneTargetBehind() throws IOException {
        workspace.configure("metrics-file = '$TOP/jbtrfs.prom'\n" + JOB + "max-age = '36h'\n" + NAS + USB
                + "optional = true\nmax-age = '5d'\n");
        workspace.on(0, "status").assertExit(1);
        workspace.nights(0, 0);
        Workspace.unplug(workspace.usb);
        workspace.nights(1, 2);
    }

    @Test
    void showsWhatTheSnapshotsSayAndForAnAbsentTargetWhatTheStateSays() throws IOException {
        Outcome status = workspace.on(3, "status");
        status.assertSuccess();
        assertThat(status.out()
                        .replaceAll(" +", " ")
                        .replaceAll("[\\d.]+ GiB", "free")
                        .lines())
                .containsExactly(
                        "JOB, TARGET NEWEST AGE BEHIND PARTIAL FREE STATE",
                        "home " + name(2) + " 24h - - free ok",
                        " " + workspace.nas + " " + name(2) + " 24h 0 0 free ok",
                        " " + workspace.usb + " " + name(0) + " 3d 2 0 free away");

        Btrfs.delete(workspace.nas.resolve(name(2)));
        workspace.on(3, "status").assertError(workspace.nas, "the newest replica is 48h old, and max-age is 36h");
        assertThat(workspace.on(3, "status", "--format", "json").out())
                .contains("\"healthy\" : false", "\"age_seconds\" : 172800", "\"behind\" : 1", "\"reachable\" : false");
    }

    @Test
    void eachRunWritesTheMetricsThatStatusPrints() throws IOException {
        String usb = "{job_name=\"home\",target=\"" + workspace.usb + "\"} ";
        List<String> written = Files.readAllLines(workspace.top.resolve("jbtrfs.prom"));
        assertThat(written)
                .contains(
                        "jbtrfs_last_run_success{job_name=\"home\"} 1",
                        "jbtrfs_target_up" + usb + 0,
                        "jbtrfs_snapshots_behind" + usb + 2,
                        "jbtrfs_replica_timestamp_seconds" + usb + Workspace.START.toEpochSecond());
        assertThat(workspace
                        .on(2, "status", "--format", "prometheus")
                        .out()
                        .lines()
                        .filter(line -> !line.contains("free")))
                .isEqualTo(
                        written.stream().filter(line -> !line.contains("free")).toList());
        assertThat(Trees.names(workspace.top)).noneMatch(name -> name.endsWith(".tmp"));
    }

    @Test
    void fitsATerminal() throws IOException {
        String command = Project.launcher() + " status -c " + workspace.config + " 2> /dev/null";
        assertThat(Program.of("script", "-qc", command, "/dev/null").run().out().lines())
                .anyMatch(line -> line.contains(workspace.nas.toString()))
                .filteredOn(line -> line.contains("GiB"))
                .hasSize(3)
                .allMatch(line -> line.length() <= 80);
    }
}
