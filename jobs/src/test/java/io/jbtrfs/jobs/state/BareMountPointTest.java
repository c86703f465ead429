package io.jbtrfs.jobs.state;

import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.USB;
import static io.jbtrfs.jobs.MemoryJobs.name;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.Placement;
import io.jbtrfs.jobs.MemoryDirectory;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests which directories at a target's path get the backup. */
class BareMountPointTest {
    private static final UUID SOURCE = new UUID(1, 1);
    private static final UUID SYSTEM = new UUID(1, 2);
    private static final UUID DISK = new UUID(1, 3);

    private MemoryJobs world;
    private int day;

    @BeforeEach
    void create(@TempDir Path directory) throws IOException {
        world = new MemoryJobs(directory);
        world.at("/snapshots").placement = new Placement(SOURCE, null, 1, false);
        world.configure(JOB + USB);
    }

    private MemoryDirectory show(UUID filesystem, int depth, boolean unmountedByFstab) {
        MemoryDirectory directory = new MemoryDirectory(filesystem + "/" + depth);
        directory.placement = new Placement(filesystem, null, depth, unmountedByFstab);
        world.directories.put("/usb", directory);
        return directory;
    }

    private List<RunEvent> assertGetsTheBackup(MemoryDirectory directory, boolean expected) throws IOException {
        RunOutcome outcome = world.night(day);
        assertThat(outcome.wentWell()).isEqualTo(expected);
        assertThat(directory.names().contains(name(day++))).isEqualTo(expected);
        return outcome.targets().getFirst().events();
    }

    @Test
    void theStateTellsADiskFromWhatIsBelowIt() throws IOException {
        assertGetsTheBackup(show(DISK, 1, false), true);

        assertGetsTheBackup(show(SOURCE, 3, false), false);
        assertGetsTheBackup(show(SYSTEM, 3, false), false);
        assertGetsTheBackup(show(new UUID(1, 4), 1, false), true);
    }

    @Test
    void soDoesFstabOnTheFirstNight() throws IOException {
        assertGetsTheBackup(show(SOURCE, 3, true), false);
        MemoryDirectory withStray = show(SYSTEM, 3, true);
        withStray.replica(world.at("/snapshots").subvolumes.getFirst());
        assertGetsTheBackup(withStray, false);
    }

    @Test
    void aNewDiskThatIsMountedHigherUpIsAcceptedWithAReplicaOnIt() throws IOException {
        assertGetsTheBackup(show(DISK, 1, false), true);
        MemoryDirectory moved = show(SYSTEM, 2, false);
        assertGetsTheBackup(moved, false);

        moved.replica(world.at("/snapshots").subvolumes.getFirst());
        assertGetsTheBackup(moved, true);
    }

    @Test
    void aTargetThatWasAlwaysBesideItsSourceIsAWarningUntilTheKeyAllowsIt() throws IOException {
        MemoryDirectory beside = show(SOURCE, 3, false);
        assertThat(assertGetsTheBackup(beside, true)).hasAtLeastOneElementOfType(RunEvent.Warning.class);
        assertThat(assertGetsTheBackup(beside, true)).hasAtLeastOneElementOfType(RunEvent.Warning.class);

        world.configure(JOB + USB + "same-filesystem = true\n");
        assertThat(assertGetsTheBackup(beside, true)).doesNotHaveAnyElementsOfTypes(RunEvent.Warning.class);
    }

    @Test
    void aDiskThatWasForgottenAtFirstIsMissedFromThenOn() throws IOException {
        MemoryDirectory below = show(SOURCE, 3, false);
        assertGetsTheBackup(below, true);
        assertGetsTheBackup(show(DISK, 1, false), true);

        world.directories.put("/usb", below);
        assertGetsTheBackup(below, false);
    }
}
