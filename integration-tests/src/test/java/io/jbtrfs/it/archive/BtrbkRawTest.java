package io.jbtrfs.it.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Raw targets as Debian's btrbk writes them. */
@KernelTest
class BtrbkRawTest {
    private static final Map<String, String> KINDS = Map.of(
            "plain", "raw_target_compress no",
            "zstd", "raw_target_compress zstd",
            "gzip", "raw_target_compress gzip",
            "lz4", "raw_target_compress lz4",
            "split", "raw_target_compress gzip\nraw_target_split 100K");

    @Test
    void areListedVerifiedAndRestoredButNeverPruned(Lab lab) throws IOException {
        Mount disk = lab.btrfs();
        Editor home = new Editor(Btrfs.create(disk.path().resolve("home")));
        Path snapshots = disk.directory("snapshots");
        Path raw = lab.directory();
        StringBuilder config =
                new StringBuilder("volume " + disk.path() + "\nsnapshot_dir snapshots\nsubvolume home\n");
        for (var kind : KINDS.entrySet()) {
            config.append(
                    "target raw " + Files.createDirectory(raw.resolve(kind.getKey())) + "\n" + kind.getValue() + "\n");
        }
        Path file = Files.writeString(lab.file("btrbk.conf"), config);
        for (int run = 0; run < 2; run++) {
            home.write("file" + run, Data.noise(run, 250_000));
            Program.of("btrbk", "-c", file, "run").check();
        }
        List<String> names = Trees.names(snapshots);

        for (String kind : KINDS.keySet()) {
            String archive = "archive:" + raw.resolve(kind);
            Program.inProcess("prune", archive, "--keep-min", "latest").check();
            assertThat(Program.inProcess("list", archive).check().out()).contains(names);
            Program.inProcess("verify", archive).check();
            Path target = disk.directory(kind);
            Program.inProcess("replicate", archive + "/" + names.getLast(), target)
                    .check();
            for (String name : names) {
                Btrfs.assertReplica(snapshots.resolve(name), target.resolve(name));
            }
        }

        Program.shell(raw, "rm split/$1.btrfs.gz.split_ab; truncate -s -10 plain/$1.btrfs", names.getFirst())
                .check();
        for (String kind : List.of("split", "plain")) {
            Program.inProcess("verify", "archive:" + raw.resolve(kind))
                    .run()
                    .assertError("is damaged", names.getLast());
        }
    }
}
