package io.jbtrfs.it.maintenance;

import static io.jbtrfs.it.maintenance.Stock.assertBothFail;
import static io.jbtrfs.it.maintenance.Stock.assertPrints;
import static io.jbtrfs.it.maintenance.Stock.assertSame;
import static io.jbtrfs.it.maintenance.Stock.assertSameBut;
import static io.jbtrfs.it.maintenance.Stock.at;
import static io.jbtrfs.it.maintenance.Stock.json;
import static io.jbtrfs.it.maintenance.Stock.jsonOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@KernelTest
class DeviceTest {
    private Lab lab;

    @BeforeEach
    void keepLab(Lab own) {
        lab = own;
    }

    private Path blankDevice() throws IOException {
        return lab.loopDevice(lab.sparseFile(Pool.DEVICE_SIZE));
    }

    @Test
    void statsAreStocks() throws IOException {
        Pool pool = Pool.mirrored(lab);
        assertSame("device", "stats", "-c", pool.top());
        pool.damage(pool.write(pool.top().resolve("file"), 100_000), 1);
        Path top = pool.mount();
        Program.btrfs("scrub", "start", "-B", top).check();

        String counts = assertSame("device", "stats", top);
        assertThat(counts).contains("corruption_errs  1");
        assertSame("device", "stats", "-T", top);
        assertSame("device", "stats", pool.devices.getLast());
        Program.btrfs("device", "stats", "-c", top).run().assertExit(64);
        Program.inProcess("device", "stats", "--check", top).run().assertExit(64);
        assertThat(json("device", "stats", top))
                .hasToString(jsonOf(Program.btrfs("--format", "json", "device", "stats", top)
                                .check())
                        .toString());
        assertBothFail(1, "device", "stats", "/proc");

        pool.unmount();
        assertPrints(
                counts, text -> text, "device", "stats", pool.devices.getFirst(), "--device", pool.devices.getLast());
        top = pool.mount();
        assertPrints(counts, text -> text, "device", "stats", "-z", top);
        Program.btrfs("device", "stats", "-c", top).check();
    }

    @Test
    void usageIsStocks() throws IOException {
        Pool pool = new Pool(lab, 3, "-d", "raid0", "-m", "raid1");
        Program.btrfs("filesystem", "resize", "3:-20m", pool.top()).check();
        for (String unit : "-b -h -H -k -m -g -t --si --iec --raw --mbytes".split(" ", -1)) {
            assertSame("device", "usage", unit, pool.top());
        }
        assertSame("device", "usage", "--si", "-k", pool.top(), pool.top());
        assertThat(at(json("device", "usage", pool.top()), "2/slack")).isEqualTo(20 * Lab.MIB);
        String mounted = assertSame("device", "usage", pool.top());
        pool.unmount();
        assertPrints(
                mounted,
                text -> text,
                "device",
                "usage",
                pool.devices.get(0),
                "--device",
                pool.devices.get(1),
                "--device",
                pool.devices.get(2));
    }

    @Test
    void scanningMakesAFilesystemReady() throws IOException {
        Pool pool = Pool.mirrored(lab);
        Path first = pool.devices.getFirst();
        assertBothFail(1, "device", "scan", "--forget", first);
        pool.unmount();
        assertThat(Program.inProcess("device", "scan", "--forget", pool.devices)
                        .check()
                        .out())
                .isEmpty();
        Program.btrfs("device", "ready", first).run().assertExit(1);
        Program.inProcess("device", "ready", first).run().assertExit(1);

        assertThat(at(json("device", "scan", pool.devices.getLast()), "registered/0"))
                .isEqualTo(pool.devices.getLast().toString());
        Program.btrfs("device", "ready", first).check();
        assertThat(at(json("device", "ready", first), "ready")).isEqualTo(true);
        assertSame("device", "scan", pool.devices);
        assertBothFail(1, "device", "scan", blankDevice());
        assertBothFail(1, "device", "ready", pool.files.getFirst());
    }

    @Test
    void replicasVerifyAfterOneDeviceIsReplacedAndAnotherRemoved() throws IOException {
        Mount source = lab.btrfs("noatime", "compress=zstd");
        Path home = Btrfs.create(source.path().resolve("home"));
        Path snapshots = source.directory("snapshots");
        for (int day = 1; day <= 3; day++) {
            Files.write(home.resolve("noise" + day), Data.noise(day, 2_000_000));
            Files.write(home.resolve("prose"), Data.prose(day, 500_000));
            Btrfs.snapshot(home, snapshots.resolve("home." + day));
        }
        Path added = blankDevice();
        Path successor = blankDevice();
        Pool pool = Pool.mirrored(lab);
        Path top = pool.top();
        Program.inProcess("replicate", snapshots, top).check();
        assertSame("replace", "status", top);
        assertBothFail(1, "device", "remove", pool.devices.getLast(), top);

        String trimmed = Program.btrfs("device", "add", added, top).check().out();
        Program.btrfs("device", "remove", added, top).check();
        assertPrints(trimmed, text -> text, "device", "add", added, top);
        assertThat(at(json("replace", "start", "-B", "-r", pool.devices.getFirst(), successor, top), "status"))
                .isEqualTo("finished");
        assertThat(assertSame("replace", "status", top)).contains("finished");
        assertThat(Program.inProcess("device", "remove", pool.devices.getLast(), top)
                        .check()
                        .out())
                .isEmpty();
        assertThat(assertSame("device", "usage", top))
                .contains(successor + ", ID: 1", added + ", ID: ")
                .doesNotContain("ID: 2");

        pool.detach();
        for (Path old : pool.files) {
            Files.write(old, new byte[0]);
        }
        Btrfs.check(successor);
        Path again = lab.mount(successor, "device=" + added).path();
        Program.inProcess("verify", snapshots, again).check();
        for (String name : List.of("home.1", "home.2", "home.3")) {
            Btrfs.assertReplica(snapshots.resolve(name), again.resolve(name));
        }
        assertThat(Program.btrfs("scrub", "start", "-B", again).check().out()).contains("no errors found");
    }

    @Test
    void aMissingDeviceIsReplacedByItsIdOrRemoved() throws IOException {
        Path successor = blankDevice();
        Pool pool = new Pool(lab, 4, "-d", "raid1c3", "-m", "raid1c3");
        pool.write(pool.top().resolve("file"), 100_000);
        pool.detach();
        pool.files.subList(2, 4).clear();
        Path top = pool.mount("degraded");
        assertThat(assertSame("device", "stats", top)).contains("devid:3");
        assertThat(assertSame("device", "usage", top)).contains("missing");
        try (Endpoint target = EndpointFactory.open(Location.parse(Bytes.of(top.toString())), ConnectOptions.DEFAULT)) {
            assertThat(target.disk().orElseThrow().health().orElseThrow().warnings())
                    .anyMatch(warning -> warning.contains("missing devices (2)"));
        }
        Program.inProcess("replace", "start", "-B", 3, successor, top).check();
        Program.inProcess("device", "remove", "missing", top).check();
        assertThat(assertSame("device", "usage", top)).doesNotContain("missing");
        assertThat(Program.btrfs("scrub", "start", "-B", top).check().out()).contains("no errors found");
    }

    @Test
    void aReplacementRunsInTheBackgroundAndOthersQueueBehindIt() throws IOException {
        Path successor = blankDevice();
        Path added = blankDevice();
        Pool pool = new Pool(lab, 1);
        Path top = pool.top();
        pool.write(top.resolve("ballast"), 60_000_000);
        Program.btrfs("replace", "cancel", top).run().assertExit(2);
        Program.inProcess("replace", "cancel", top).run().assertExit(2);
        pool.throttle(true);

        Program.inProcess("replace", "start", 1, successor, top).check();
        assertThat(assertSameBut(text -> text.replaceAll("[\\d.]+%", ""), "replace", "status", "-1", top))
                .contains("% done");
        assertBothFail(1, "device", "add", added, top);
        Program.inProcess("scrub", "start", "-B", top).run().assertError("being replaced");
        Program.inProcess("scrub", "cancel", top).run().assertExit(2);
        assertThat(at(json("scrub", "status", top), "status")).isEqualTo("never");
        try (Running queued =
                Program.inProcess("device", "add", "--enqueue", added, top).start()) {
            Await.until("it waits", () -> queued.errSoFar().contains("Waiting"));
            Program.inProcess("replace", "cancel", top).check();
            queued.finish().assertSuccess();
        }
        assertThat(assertSame("replace", "status", top)).contains("canceled");
        try (Running again =
                Program.inProcess("replace", "start", "-Bf", 1, successor, top).start()) {
            Await.until(
                    "it runs",
                    () -> at(json("replace", "status", top), "status").equals("running"));
            Program.btrfs("replace", "cancel", top).check();
            again.finish().assertError("canceled");
        }
        assertThat(assertSame("device", "usage", top)).contains(pool.devices.getFirst() + ", ID: 1", added + ", ID: 2");
    }

    @Test
    void aMountedDeviceIsNeverOverwritten() throws IOException {
        Pool pool = Pool.mirrored(lab);
        Pool other = Pool.mirrored(lab);
        Path ext4 = blankDevice();
        Program.of("mkfs.ext4", "-q", "-E", "lazy_journal_init=1", ext4).check();
        Mount foreign = lab.mount(ext4, "noinit_itable");
        Path alias = lab.loopDevice(other.files.getLast());
        Path stacked = lab.loopDevice(ext4);
        Path link = Files.createSymbolicLink(lab.file("link"), other.devices.getFirst());

        for (Path victim : List.of(
                ext4, other.devices.getLast(), pool.devices.getLast(), alias, stacked, link, other.files.getFirst())) {
            Program.inProcess("device", "add", "-f", victim, pool.top())
                    .run()
                    .assertError("will not overwrite", victim);
            Program.inProcess("replace", "start", "-Bf", 1, victim, pool.top())
                    .run()
                    .assertError("will not overwrite", victim);
        }
        Files.delete(other.files.getLast());
        Program.inProcess("device", "add", "-f", alias, pool.top()).run().assertError("will not overwrite", alias);
        foreign.close();
        Program.of("e2fsck", "-fn", ext4).check();
        other.unmount();
        assertThat(Program.btrfs("scrub", "start", "-Br", other.mount()).check().out())
                .contains("no errors found");
        pool.assertClean();
    }

    @ParameterizedTest
    @ValueSource(strings = {"mkfs.btrfs -q -K", "mkfs.ext4 -q -E lazy_journal_init=1", "mkswap"})
    void aFilesystemIsOverwrittenOnlyWithForce(String format) throws IOException {
        Path victim = blankDevice();
        Path blank = blankDevice();
        Path small = lab.loopDevice(lab.sparseFile(Pool.DEVICE_SIZE / 2));
        Path top = new Pool(lab, 1).top();
        for (Path device : List.of(victim, small)) {
            Program.of(List.of(format.split(" ", -1)), device).check();
        }
        String before = Program.of("wipefs", "--no-act", victim, small).check().out();

        assertBothFail(1, "device", "add", victim, top);
        assertBothFail(1, "replace", "start", "-B", 1, victim, top);
        Program.inProcess("device", "add", blank, victim, top).run().assertError(victim, "-f");
        Program.inProcess("replace", "start", "-Bf", 1, small, top).run().assertError("smaller");
        Program.inProcess("replace", "start", "-Bf", 7, victim, top).run().assertError("not a device of");
        assertThat(Program.of("wipefs", "--no-act", victim, small).check().out())
                .contains(victim.getFileName().toString())
                .isEqualTo(before);
        assertThat((List<?>) json("device", "usage", top)).hasSize(1);

        Program.inProcess("replace", "start", "-BfK", 1, victim, top).check();
        Program.inProcess("device", "add", "-fK", small, top).check();
        assertThat(Program.of("blkid", "-p", "-o", "value", "-s", "TYPE", victim, small)
                        .check()
                        .out())
                .isEqualTo("btrfs\nbtrfs\n");
    }
}
