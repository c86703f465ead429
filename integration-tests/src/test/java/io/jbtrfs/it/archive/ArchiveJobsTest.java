package io.jbtrfs.it.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Chains over many nights: full-every, pruning, verify = true and status. */
@KernelTest
class ArchiveJobsTest {
    private static final LocalDate START = LocalDate.of(2040, 1, 1);

    private Path top;
    private Path vault;
    private Path config;
    private AgeKey key;

    @BeforeEach
    void configure(Lab lab) throws IOException {
        top = lab.btrfs().path();
        vault = lab.directory();
        key = AgeKey.create(lab);
        Btrfs.create(top.resolve("home"));
        Files.createDirectory(top.resolve("snapshots"));
        config = Files.writeString(top.resolve("jobs.toml"), """
                state-file = "%1$s/state"
                [[job]]
                name = "home"
                subvolume = "%1$s/home"
                snapshots = "%1$s/snapshots"
                timestamp-format = "short"
                keep-min = "latest"
                [[job.target]]
                location = "archive:%2$s"
                recipient = "%3$s"
                full-every = "3d"
                keep = "1d"
                verify = true
                """.formatted(top, vault, key.recipient()));
    }

    private Program on(int day, Object... command) {
        return Program.inProcess(List.of(command), "--now", START.plusDays(day - 1) + "T12:00Z");
    }

    private Program night(int day) throws IOException {
        Files.writeString(top.resolve("home/diary"), "day " + day);
        return on(day, "run", "-c", config);
    }

    private List<Integer> days() throws IOException {
        return Trees.names(vault).stream()
                .filter(name -> name.endsWith(".json"))
                .map(name -> Integer.valueOf(name.substring(11, 13)))
                .toList();
    }

    @Test
    void oldChainsGoWholeOnceNothingNeedsThem() throws IOException {
        for (int day = 1; day <= 4; day++) {
            night(day).check();
        }
        assertThat(days()).containsExactly(1, 2, 3, 4);
        on(5, "run", "-n", "-c", config).check();
        assertThat(days()).containsExactly(1, 2, 3, 4);
        night(5).check();
        night(6).check();
        assertThat(days()).containsExactly(4, 5, 6);
        assertThat(Trees.names(vault)).hasSize(6);
        assertThat(on(6, "status", "-c", config).check().out()).contains("archive:" + vault);

        Path restored = Files.createDirectory(top.resolve("restored"));
        Program.inProcess("replicate", "archive:" + vault, restored, "--identity", key.file())
                .check();
        assertThat(restored.resolve("home.20400106/diary")).hasContent("day 6");
    }

    @Test
    void damageFailsTheRunAndStopsPruning() throws IOException {
        for (int day = 1; day <= 4; day++) {
            night(day).check();
        }
        Path file = vault.resolve("home.20400104.btrfs.zst.age");
        Files.write(file, new byte[(int) Files.size(file)]);
        var outcome = night(5).run();
        outcome.assertExit(10);
        assertThat(outcome.err()).contains(file.getFileName() + "' is damaged", "'home.20400105'");
        assertThat(days()).containsExactly(1, 2, 3, 4, 5);
    }

    @Test
    void pruneCountsOnlyWhatCanBeRestored() throws IOException {
        for (int day = 1; day <= 4; day++) {
            night(day).check();
        }
        Program prune = on(4, "prune", "archive:" + vault, "--keep-min", "latest");
        Path manifest = vault.resolve("home.20400104.json");
        byte[] sound = Files.readAllBytes(manifest);
        Files.writeString(manifest, "{");
        prune.check();
        assertThat(days()).containsExactly(1, 2, 3, 4);

        Files.write(manifest, sound);
        Path aside = Files.move(vault.resolve("home.20400104.btrfs.zst.age"), vault.resolve("aside"));
        prune.check();
        assertThat(days()).containsExactly(1, 2, 3, 4);

        Files.move(aside, vault.resolve("home.20400104.btrfs.zst.age"));
        prune.check();
        assertThat(days()).containsExactly(4);
    }
}
