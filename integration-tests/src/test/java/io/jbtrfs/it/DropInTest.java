package io.jbtrfs.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The real launcher, where scripts and btrbk expect stock btrfs. */
@KernelTest
class DropInTest {
    private History history;
    private Path first;
    private Path second;

    @BeforeEach
    void makeHistory(Lab lab) throws IOException {
        history = History.random(lab.btrfs("compress=zstd").path(), 1, 2, 40);
        first = history.snap(1);
        second = history.snap(2);
    }

    @Test
    void replicatesThroughSsh(Lab lab) throws IOException {
        Sshd sshd = lab.sshd();
        Path target = lab.btrfs().path();
        Program.jbtrfs("send", "--compressed-data", first)
                .pipe(sshd.ssh("jbtrfs", "receive", target))
                .check();
        Program.jbtrfs("send", "--compressed-data", "-p", first, second)
                .pipe(sshd.ssh("jbtrfs", "receive", target))
                .check();

        Btrfs.assertReplica(first, target.resolve("snap.1"));
        Btrfs.assertReplica(second, target.resolve("snap.2"));
    }

    @Test
    void printsWhatStockPrintsWhereStockPrintsIt(Lab lab) throws IOException {
        Path both = lab.file("both");
        Program.of("cat", Streams.send(lab, first), Streams.send(lab, "-p", first, second))
                .output(both)
                .check();
        for (List<String> quiet : List.of(List.<String>of(), List.of("-q"))) {
            assertSameWords(
                    Program.jbtrfs("send", quiet, "-f", lab.file("ours"), "./snap.1", second)
                            .in(history.directory()),
                    Program.btrfs("send", quiet, "-f", lab.file("stock"), "./snap.1", second)
                            .in(history.directory()));
            assertSameWords(
                    Program.jbtrfs(quiet, "receive", "-f", both, lab.btrfs().path()),
                    Program.btrfs(quiet, "receive", "-f", both, lab.btrfs().path()));
        }
    }

    private static void assertSameWords(Program ours, Program stock) throws IOException {
        assertThat(ours.check())
                .usingRecursiveComparison()
                .ignoringFields("command")
                .isEqualTo(stock.check());
    }

    @Test
    void verboseSaysMoreAndLeavesTheStreamAlone(Lab lab) throws IOException {
        Path stream = lab.file("stream");
        assertThat(Program.inProcess("send", "-v", first)
                        .output(stream)
                        .check()
                        .err()
                        .lines())
                .hasSizeGreaterThan(1);
        assertThat(stream).hasSameBinaryContentAs(Streams.send(lab, first));
        assertThat(Program.inProcess("-v", "receive", lab.btrfs().path())
                        .input(stream)
                        .check()
                        .err()
                        .lines())
                .hasSizeGreaterThan(1);
    }

    @Test
    void badUsageExitsAsStockDoes() throws IOException {
        for (List<String> arguments :
                List.of(List.of("send"), List.of("send", "--unheard-of", "x"), List.of("receive", "one", "two"))) {
            Program.inProcess(arguments)
                    .run()
                    .assertExit(Program.btrfs(arguments).run().exitCode());
        }
    }

    @Test
    void argumentsArriveByteForByteInAnyLocale(Lab lab) throws IOException {
        Path target = lab.btrfs().path();
        String script = """
                name=$'caf\\xc3\\xa9 \\xff * @x'
                mv snap.1 "$name"
                mkdir "$2/$name"
                "$1" send "$name" | "$1" receive "$2/$name"
                mv "$name" snap.1
                mv "$2/$name/$name" "$2/$name/snap.1"
                mv "$2/$name" "$2/plain"
                """;
        Program.shell(history.directory(), script, Project.launcher(), target)
                .env("LC_ALL", "C")
                .check();
        Btrfs.assertReplica(first, target.resolve("plain/snap.1"));
    }

    @Test
    void btrbkBacksUpThroughLinksToTheLauncher(Lab lab) throws IOException {
        Path bin = lab.directory();
        Path target = lab.btrfs().path();
        Program.shell(bin, """
                ln -s "$1" btrfs-send
                ln -s "$1" btrfs-receive
                for command in "subvolume "{list,show,snapshot,delete} "filesystem "{show,usage}; do
                    printf '#!/bin/sh\\nexec btrfs %s "$@"\\n' "$command" > "btrfs-${command/ /-}"
                    chmod +x "btrfs-${command/ /-}"
                done
                """, Project.launcher()).check();
        Path snapshots = Files.createDirectory(history.directory().resolve("snapshots"));
        Path configuration = Files.writeString(lab.file("btrbk.conf"), """
                backend btrfs-progs-btrbk
                volume %s
                    snapshot_dir snapshots
                    target %s
                    subvolume live
                """.formatted(history.directory(), target));
        Program btrbk = Program.of("btrbk", "-c", configuration, "run").pathFirst(bin);

        assertThat(btrbk.check().out()).contains("*** " + target);
        history.live().write("news", Data.prose(1, 100_000));
        assertThat(btrbk.check().out()).contains(">>> " + target);
        assertThat(Trees.names(target)).hasSize(2).isEqualTo(Trees.names(snapshots));
        for (String name : Trees.names(snapshots)) {
            Btrfs.assertReplica(snapshots.resolve(name), target.resolve(name));
        }
    }

    @Test
    void sendAndReceiveLoadNoNetworkLibrary(Lab lab) throws IOException {
        Path logs = lab.directory();
        String logging = "-Xlog:class+load:file=" + logs + "/%p";
        Program.jbtrfs("send", "--compressed-data", first)
                .env("JBTRFS_JAVA_OPTIONS", logging)
                .pipe(Program.jbtrfs("receive", lab.btrfs().path()).env("JBTRFS_JAVA_OPTIONS", logging))
                .check();
        assertThat(Trees.names(logs)).hasSize(2);
        for (String log : Trees.names(logs)) {
            assertThat(Files.readAllLines(logs.resolve(log)))
                    .anyMatch(line -> line.contains("] io.jbtrfs.kernel."))
                    .noneMatch(
                            line -> line.matches(".*] (io.netty|com.google.protobuf|io.minio|software.amazon)\\..*"));
        }
    }
}
