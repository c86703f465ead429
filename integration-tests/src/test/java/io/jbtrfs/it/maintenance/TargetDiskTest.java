package io.jbtrfs.it.maintenance;

import static io.jbtrfs.it.maintenance.Stock.at;
import static io.jbtrfs.it.maintenance.Stock.json;
import static io.jbtrfs.it.maintenance.Stock.jsonOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Extents;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What jobs do about the disk under a target. The scrub's record has the real time, so these runs start from it. */
@KernelTest
class TargetDiskTest {
    private final ZonedDateTime start = ZonedDateTime.now(ZoneOffset.UTC);
    private Lab lab;
    private Path source;
    private Pool pool;

    @BeforeEach
    void createSource(Lab own) throws IOException {
        lab = own;
        source = lab.btrfs("noatime").path();
        Files.write(Btrfs.create(source.resolve("home")).resolve("thesis"), Data.noise(1, 200_000));
        Files.createDirectory(source.resolve("snapshots"));
        pool = new Pool(lab, 1, "-d", "dup");
        Files.createDirectory(pool.top().resolve("laptop"));
    }

    private void configure(Object location, String more) throws IOException {
        Files.writeString(
                source.resolve("jobs.toml"),
                """
                state-file = "@/state"
                metrics-file = "@/metrics"
                [[job]]
                name = "home"
                subvolume = "@/home"
                snapshots = "@/snapshots"
                keep-min = "latest"
                [[job.target]]
                keep-min = "latest"
                """.replace("@", source.toString()) + "location = '" + location + "'\n" + more);
    }

    private Outcome on(int day, Object... command) throws IOException {
        return Program.inProcess(command, "-c", source.resolve("jobs.toml"), "--now", start.plusDays(day))
                .run();
    }

    private List<String> metrics(String name) throws IOException {
        return Files.readAllLines(source.resolve("metrics")).stream()
                .filter(line -> line.startsWith("jbtrfs_target_" + name + "{"))
                .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                .toList();
    }

    private long addressOfThesis() throws IOException {
        Path replicas = pool.top().resolve("laptop");
        return Extents.of(replicas.resolve(Trees.names(replicas).getFirst()).resolve("thesis"))
                .all()
                .getFirst()
                .address();
    }

    private static String through(Sshd sshd) {
        return "ssh-command = '" + sshd.clientBin().resolve("ssh") + "'\n";
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRunScrubsWhenItIsDue(boolean mounted) throws IOException {
        if (!mounted) {
            pool.detach();
        }
        configure(mounted ? pool.top().resolve("laptop") : pool.files.getFirst().resolve("new"), "scrub-every = '30d'");
        assertThat(on(0, "run", "-n").out()).contains("would scrub");
        for (int day : new int[] {0, 29, 30}) {
            Outcome run = on(day, "run");
            run.assertSuccess();
            assertThat(run.out().contains("scrubbed")).as(run.toString()).isEqualTo(day != 29);
            assertThat(run.err()).doesNotContain("WARNING");
        }
        assertThat(metrics("scrub_failed")).containsExactly("0");
        assertThat(metrics("device_errors")).containsExactly("0");
        assertThat(at(jsonOf(on(30, "status", "--format", "json")), "jobs/0/targets/0/disk/last_scrub/status"))
                .isEqualTo("finished");
    }

    @Test
    void statusWarnsOfDeviceErrorsAlsoOnceTheDiskIsAway() throws IOException {
        configure(pool.top().resolve("laptop"), "");
        on(0, "run").assertSuccess();
        assertThat(on(0, "status").err()).isEmpty();
        assertThat(metrics("scrub_failed")).isEmpty();
        pool.damage(addressOfThesis(), 1);
        configure(pool.mount().resolve("laptop"), "");
        Program.btrfs("scrub", "start", "-B", pool.top()).check();

        Outcome status = on(0, "status");
        status.assertSuccess();
        assertThat(status.err()).contains("WARNING", "device errors (1)");
        assertThat(status.out()).contains("DISK");
        assertThat(on(1, "run").err()).contains("device errors (1)");
        assertThat(metrics("device_errors")).containsExactly("1");
        pool.unmount();
        assertThat(on(1, "status").err()).contains("last reached", "device errors (1)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"mounted", "image", "remote"})
    void damageFailsTheRunAndHoldsOffPruning(String kind) throws IOException {
        configure(pool.top().resolve("laptop"), "");
        on(0, "run").assertSuccess();
        long neighbours =
                pool.write(Btrfs.create(pool.top().resolve("neighbour")).resolve("secret"), 50_000);
        pool.damage(addressOfThesis(), 2);
        pool.damage(neighbours, 2);
        pool.detach();
        Path target = (kind.equals("image") ? pool.files.getFirst() : pool.mount()).resolve("laptop");
        if (kind.equals("remote")) {
            Sshd sshd = lab.sshd();
            configure(sshd.location(target), through(sshd) + "scrub-every = '30d'");
        } else {
            configure(target, "scrub-every = '30d'");
        }

        Outcome run = on(1, "run");
        run.assertExit(10);
        assertThat(run.err())
                .contains("damaged: 'thesis' in snapshot 'laptop/home.", "damaged: 1 more")
                .doesNotContain("secret");
        assertThat(run.errorLine()).contains("nothing is pruned");
        assertThat(metrics("scrub_failed")).containsExactly("1");
        assertThat(on(1, "status").err()).contains("last scrub of its disk found uncorrectable errors");
        if (!kind.equals("remote")) {
            Outcome next = on(2, "run");
            next.assertExit(10);
            assertThat(next.out()).doesNotContain("scrubbed");
            assertThat(Trees.names(source.resolve("snapshots"))).hasSize(3);
            assertThat((List<?>) at(json("list", target), "subvolumes")).hasSize(3);
        }
    }

    @Test
    void aRemoteScrubThatIsGivenUpIsResumedByTheNextRun() throws IOException {
        Sshd sshd = lab.sshd();
        Path target = pool.top().resolve("laptop");
        pool.write(pool.top().resolve("ballast"), 30_000_000);
        pool.throttle(true);
        configure(sshd.location(target), through(sshd) + "scrub-every = '30d'");
        try (Running run =
                Program.jbtrfs("run", "-c", source.resolve("jobs.toml")).start()) {
            Await.until(
                    "the scrub runs",
                    () -> at(json("scrub", "status", target), "status").equals("running"));
            run.signal("TERM");
            assertThat(run.finish().exitCode()).isNotZero();
        }
        Await.until(
                "the scrub has stopped",
                () -> at(json("scrub", "status", target), "status").equals("aborted"));
        pool.throttle(false);

        configure(target, "scrub-every = '30d'");
        assertThat(on(0, "status").err()).contains("did not finish");
        on(1, "run").assertSuccess();
        assertThat(Program.btrfs("scrub", "status", target).check().out()).contains("Scrub resumed", "finished");
    }

    @Test
    void anAppendOnlyClientSeesHealthAndSizesButMayNotScrub() throws IOException {
        Path target = pool.top().resolve("laptop");
        Program.btrfs("quota", "enable", target).check();
        Program.btrfs("quota", "rescan", "-W", target).check();
        Sshd sshd = lab.sshd();
        sshd.authorize("restrict,command=\"jbtrfs serve --stdio --access append --root " + target + "\"");
        configure(sshd.location(target), through(sshd) + "scrub-every = '30d'");
        Outcome run = on(0, "run");
        run.assertSuccess();
        assertThat(run.err()).contains("a scrub is due, but access is append only");
        assertThat(metrics("device_errors")).containsExactly("0");

        String ssh = sshd.clientBin().resolve("ssh").toString();
        assertThat(QuotaTest.sizesIn("--ssh-command", ssh, sshd.location(target)))
                .hasSize(1)
                .isEqualTo(QuotaTest.sizesIn(target));
        try (Endpoint endpoint = EndpointFactory.open(
                Location.parse(Bytes.of(sshd.location(target))),
                new ConnectOptions(ssh, null, null, null, WireCompression.AUTO, 0, List.of()))) {
            assertThatThrownBy(() -> endpoint.disk().orElseThrow().scrub(() -> false))
                    .hasMessageContaining("may not scrub");
        }
        assertThat(at(json("scrub", "status", target), "status")).isEqualTo("never");
    }

    @Test
    void anArchiveCannotBeScrubbed() throws IOException {
        configure("archive:" + lab.directory(), "scrub-every = '30d'");
        Outcome run = on(0, "run");
        run.assertExit(2);
        assertThat(run.errorLine()).contains("scrub-every", "archive");
    }
}
