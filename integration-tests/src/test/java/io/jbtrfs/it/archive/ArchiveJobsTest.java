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

    private void reconfigure(String from, String to) throws IOException {
        Files.writeString(config, Files.readString(config).replace(from, to));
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

        Program.shell(vault, "rm home.2040010[45].*").check();
        night(6).check();
        assertThat(days()).containsExactly(5, 6);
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

    @Test
    void aChainBegunWhileTheClockWasAheadDoesNotGoOn() throws IOException {
        night(1).check();
        night(4000).check();
        assertThat(night(5).check().out()).contains("in full: it is time for a new chain");
        assertThat(night(6).check().out()).contains("since home.20400105");
    }

    @Test
    void disksThatTakeTurnsAtOnePathEachKeepTheirParent(Lab lab) throws IOException {
        Path slot = top.resolve("slot");
        reconfigure("archive:" + vault, "archive:" + slot);
        List<Path> disks = List.of(lab.ext4().path(), lab.ext4().path());
        for (int day = 1; day <= 3; day++) {
            Files.deleteIfExists(slot);
            Files.createSymbolicLink(slot, disks.get(day % 2));
            assertThat(night(day).check().out()).contains(day == 3 ? "since home.20400101" : "in full");
        }
    }

    @Test
    void aSnapshotArchivedLateDoesNotDisplaceOneThatCameBefore() throws IOException {
        List<String> names = List.of("home.20400101T0100", "home.20400101T0200", "home.20400102T0100");
        for (String name : names) {
            Btrfs.snapshot(top.resolve("home"), top.resolve("snapshots").resolve(name));
        }
        for (int which : new int[] {1, 0, 2}) {
            Path snapshot = top.resolve("snapshots").resolve(names.get(which));
            Program.inProcess("replicate", snapshot, "archive:" + vault, "--full-every", "1h")
                    .check();
        }
        on(2, "prune", "archive:" + vault, "--keep", "7d").check();
        assertThat(days()).containsExactly(1, 1, 2);
    }

    @Test
    void aMistypedDirectoryIsNamedWithItsLine() throws IOException {
        Files.createDirectory(top.resolve("vault"));
        reconfigure("archive:" + vault, "archive:" + top.resolve("valut"));
        var outcome = night(1).run();
        outcome.assertExit(10);
        assertThat(outcome.err()).contains(config.toString(), "did you mean '" + top.resolve("vault"));
    }
}
