package io.jbtrfs.it.replicate;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Running;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Cuts the link or kills a side in mid-transfer, and counts what is sent twice. */
@KernelTest
class InterruptionTest {
    private enum Fault {
        CUT,
        KILL_CLIENT,
        KILL_SERVER
    }

    private record Scenario(Fault fault, boolean ssh, boolean pull, boolean image) {
        /** Any 24 seeds in a row give every combination. */
        static Scenario of(long seed) {
            int bits = (int) (seed * 5 % 8);
            return new Scenario(
                    List.of(Fault.values()).get((int) (seed % 3)), (bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0);
        }
    }

    /** Twice the checkpoint distance of 2 MiB and the window of 1 MiB, for the buffers whose size stays the same. */
    private static final long SMALL_LIMIT = 6 * Lab.MIB;

    private static final Pattern BYTES = Pattern.compile("\"bytes\" ?: ?(\\d+)");
    private static History history;
    private static Keys client;
    private static Sshd sshd;
    private static Server sharedServer;

    /** A full stream and an incremental one, each mostly one file, among awkward changes. */
    @BeforeAll
    static void makeSource(Lab lab) throws IOException {
        history = History.randomWithFlags(lab.btrfs("compress=zstd").path(), 5, 1, 150);
        Btrfs.delete(history.snap(1));
        for (int round = 0; round < 2; round++) {
            history.live().write("large" + round, Data.noise(round, 14 << 20));
            for (int i = 0; i < 40; i++) {
                history.live().write("small" + round + "-" + i, Data.prose(i, 3000 * i));
            }
            history.live().reflink("large0", "clone" + round);
            history.snapshot();
        }
        client = Keys.generate(lab);
        sshd = lab.sshd();
        sharedServer = serve(lab, Tuning.SMALL_CHECKPOINTS);
    }

    private static Server serve(Lab lab, Map<String, Long> tuning) throws IOException {
        return new Server(lab, Path.of("/"), List.of(client.fingerprint() + " full /"), Tuning.options(tuning));
    }

    static LongStream seeds() {
        return Soak.seeds(3, 200);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void endsInAnExactReplicaWithinTheLimit(long seed, Lab lab) throws IOException {
        long at = new Random(seed * 7919).nextLong(Lab.MIB, 28 * Lab.MIB);
        long resent = interrupt(
                lab, Scenario.of(seed), history.snapshots().subList(1, 3), at, Tuning.SMALL_CHECKPOINTS, sharedServer);
        assertThat(resent).as("seed %d, at byte %d", seed, at).isLessThan(SMALL_LIMIT);
    }

    /** The worst moment is just before the second checkpoint is durable. */
    static LongStream moments() {
        return LongStream.of(201, 205, 199, 210, 215, 150).limit(Soak.count(1, 6));
    }

    @ParameterizedTest
    @MethodSource("moments")
    void theRealLimitHoldsInsideOneHugeFile(long mebibytes, Lab lab) throws IOException {
        History huge = new History(lab.btrfs().path());
        for (int piece = 0; piece < 15; piece++) {
            huge.live().writeAt("huge", piece * 16L * Lab.MIB, Data.noise(piece, 16 << 20));
        }
        Scenario killReceiver = new Scenario(Fault.KILL_SERVER, false, false, mebibytes % 2 == 0);
        long resent = interrupt(
                lab,
                killReceiver,
                List.of(huge.snapshot()),
                mebibytes * Lab.MIB,
                Tuning.QUICK_RETRIES,
                serve(lab, Tuning.QUICK_RETRIES));
        assertThat(resent).isLessThanOrEqualTo(128 * Lab.MIB);
    }

    /** Gives the bytes that the link carried beyond the size of the streams. */
    private static long interrupt(
            Lab lab, Scenario scenario, List<Path> snapshots, long at, Map<String, Long> properties, Server server)
            throws IOException {
        Tuning.apply(properties, lab);
        String tuning = Tuning.options(properties);
        Path source = snapshots.getFirst().getParent();
        Path image = lab.btrfsImage(Lab.GIB);
        Mount mounted = scenario.image() ? null : lab.mount(image);
        Path target = scenario.image() ? image : mounted.path();
        Path pidFile = lab.file("pid");
        Relay relay = lab.keep(new Relay(scenario.ssh() ? sshd.port() : server.port()));
        String remote = (scenario.ssh() ? "ssh" : "jbtrfs") + "://127.0.0.1:" + relay.port();
        List<Object> reach = scenario.ssh()
                ? List.of(
                        "--ssh-command",
                        sshd.clientBin().resolve("ssh"),
                        "--remote-command",
                        "echo $$ >" + pidFile + "; " + Tuning.VARIABLE + "='" + tuning + "' exec jbtrfs")
                : server.optionsFor(client);
        List<Object> replicate = List.of(
                "replicate",
                "--compress",
                "none",
                "--retries",
                12,
                reach,
                scenario.pull() ? List.of(remote + source, target) : List.of(source, remote + target));
        long streams = plannedBytes(source, target);

        CompletableFuture<Process> clientProcess = new CompletableFuture<>();
        relay.at(at, () -> {
            switch (scenario.fault()) {
                case CUT -> relay.cut();
                case KILL_CLIENT -> clientProcess.join().destroyForcibly();
                case KILL_SERVER -> {
                    long pid = scenario.ssh()
                            ? Long.parseLong(Files.readString(pidFile).strip())
                            : server.process().pid();
                    ProcessHandle.of(pid).orElseThrow().destroyForcibly();
                }
            }
        });
        boolean killed = scenario.fault() == Fault.KILL_CLIENT;
        Running first = lab.keep(
                (killed ? Program.jbtrfs(replicate).env(Tuning.VARIABLE, tuning) : Program.inProcess(replicate))
                        .start());
        if (killed) {
            clientProcess.complete(first.process());
        } else if (scenario.fault() == Fault.KILL_SERVER && !scenario.ssh()) {
            Await.until("the server is killed", () -> !server.process().isAlive());
            server.close();
            server.start();
        }
        Outcome outcome = first.await();
        assertThat(relay.hasActed()).as("%s", outcome).isTrue();
        if (killed) {
            outcome.assertExit(137);
            Program.inProcess(replicate).check();
        } else {
            outcome.assertSuccess();
        }

        if (scenario.image()) {
            Btrfs.check(image);
            mounted = lab.mount(image, "ro");
        }
        for (Path snapshot : snapshots) {
            Btrfs.assertReplica(snapshot, mounted.path().resolve(snapshot.getFileName()), Trees.Also.FLAGS);
        }
        assertThat(Trees.names(mounted.path())).hasSameSizeAs(snapshots);
        long resent = relay.carried() - streams;
        System.out.printf("%s at %d: %d bytes resent%n", scenario, at, resent);
        return resent;
    }

    private static long plannedBytes(Path source, Path target) throws IOException {
        String plan = Program.inProcess("replicate", "-n", "--format", "json", source, target)
                .check()
                .out();
        return BYTES.matcher(plan)
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .max()
                .orElseThrow();
    }
}
