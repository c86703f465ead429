package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Site.JOB;
import static io.jbtrfs.it.jobs.Site.NAS;
import static io.jbtrfs.it.jobs.Site.USB;
import static io.jbtrfs.it.jobs.Site.name;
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

@KernelTest
class StatusTest extends SiteTest {
    @BeforeEach
    void leaveOneTargetBehind() throws IOException {
        site.configure("metrics-file = '$TOP/jbtrfs.prom'\n" + JOB + "max-age = '36h'\n" + NAS + USB
                + "optional = true\nmax-age = '5d'\n");
        site.on(0, "status").assertExit(1);
        site.nights(0, 0);
        Site.unplug(site.usb);
        site.nights(1, 2);
    }

    @Test
    void showsWhatTheSnapshotsSayAndForAnAbsentTargetWhatTheStateSays() throws IOException {
        Outcome status = site.on(3, "status");
        status.assertSuccess();
        assertThat(status.out()
                        .replaceAll(" +", " ")
                        .replaceAll("[\\d.]+ GiB", "free")
                        .lines())
                .containsExactly(
                        "JOB, TARGET NEWEST AGE BEHIND PARTIAL FREE STATE",
                        "home " + name(2) + " 24h - - free ok",
                        " " + site.nas + " " + name(2) + " 24h 0 0 free ok",
                        " " + site.usb + " " + name(0) + " 3d 2 0 free away");

        Btrfs.delete(site.nas.resolve(name(2)));
        site.on(3, "status").assertError(site.nas, "the newest replica is 48h old, and max-age is 36h");
        assertThat(site.on(3, "status", "--format", "json").out())
                .contains("\"healthy\" : false", "\"age_seconds\" : 172800", "\"behind\" : 1", "\"reachable\" : false");
    }

    @Test
    void eachRunWritesTheMetricsThatStatusPrints() throws IOException {
        String usb = "{job_name=\"home\",target=\"" + site.usb + "\"} ";
        List<String> written = Files.readAllLines(site.top.resolve("jbtrfs.prom"));
        assertThat(written)
                .contains(
                        "jbtrfs_last_run_success{job_name=\"home\"} 1",
                        "jbtrfs_target_up" + usb + 0,
                        "jbtrfs_snapshots_behind" + usb + 2,
                        "jbtrfs_replica_timestamp_seconds" + usb + Site.START.toEpochSecond());
        assertThat(site.on(2, "status", "--format", "prometheus").out().lines().filter(line -> !line.contains("free")))
                .isEqualTo(
                        written.stream().filter(line -> !line.contains("free")).toList());
        assertThat(Trees.names(site.top)).noneMatch(name -> name.endsWith(".tmp"));
    }

    @Test
    void fitsATerminal() throws IOException {
        String command = Project.launcher() + " status -c " + site.config + " 2> /dev/null";
        assertThat(Program.of("script", "-qc", command, "/dev/null").run().out().lines())
                .anyMatch(line -> line.contains(site.nas.toString()))
                .filteredOn(line -> line.contains("GiB"))
                .hasSize(3)
                .allMatch(line -> line.length() <= 80);
    }
}
