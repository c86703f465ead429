package io.jbtrfs.jobs.state;

import static io.jbtrfs.jobs.MemoryJobs.HOME;
import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.LATEST;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.START;
import static io.jbtrfs.jobs.MemoryJobs.USB;
import static io.jbtrfs.jobs.MemoryJobs.name;
import static io.jbtrfs.jobs.MemoryJobs.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.jobs.MemoryDirectory;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.prune.Verdicts;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests which replicas a job takes for its own, and so prunes. */
class OwnershipTest {
    private MemoryJobs world;
    private MemoryDirectory nas;
    private Path stateFile;
    private UUID lastOfTwin;

    @BeforeEach
    void create(@TempDir Path directory) throws IOException {
        world = new MemoryJobs(directory);
        nas = world.at("/nas");
        stateFile = directory.resolve("state");
        world.configure(JOB + LATEST + NAS);
    }

    /** Another machine sends a snapshot under our name. */
    private void twinSends(int day) {
        UUID uuid = new UUID(2, day);
        nas.replica(Name.of(name(day)), uuid, StoredForm.SUBVOLUME, lastOfTwin);
        lastOfTwin = uuid;
    }

    private void pruneOn(int day) throws IOException {
        world.configure(JOB + LATEST + NAS + LATEST);
        assertThat(world.night(day).wentWell()).isTrue();
    }

    private void forgetOrigins() {
        nas.subvolumes.replaceAll(one -> new ListedSubvolume(one.path(), one.subvolume(), false, one.stored(), null));
    }

    private void downgradeTheState() throws IOException {
        Files.writeString(stateFile, Files.readString(stateFile).replaceAll("(?m)^(own|others) = .*\\n", ""));
    }

    @Test
    void withoutAStateTheLineageTells() throws IOException {
        world.night(0);
        twinSends(1);
        world.night(2);
        twinSends(3);
        world.night(4);
        nas.subvolumes.remove(2);
        Files.delete(stateFile);

        pruneOn(5);

        assertThat(nas.names()).isEqualTo(names(1, 3, 5));
    }

    @Test
    void besideACloneOnlyAnUnbrokenLineTells() throws IOException {
        world.night(0);
        lastOfTwin = nas.subvolumes.getLast().streamUuid();
        for (int day = 1; day < 7; day += 2) {
            twinSends(day);
            world.night(day + 1);
        }
        nas.subvolumes.removeIf(one -> names(2, 3).contains(one.name().toString()));
        twinSends(7);
        Files.delete(stateFile);

        pruneOn(8);

        assertThat(nas.names()).isEqualTo(names(0, 1, 5, 7, 8));
    }

    @Test
    void withoutALineageTheStateTells() throws IOException {
        twinSends(0);
        world.night(1);
        world.at("/snapshots").subvolumes.clear();

        pruneOn(2);
        assertThat(nas.names()).as("the source was emptied").isEqualTo(names(0, 1, 2));
        pruneOn(3);
        assertThat(nas.names()).isEqualTo(names(0, 3));
    }

    @Test
    void anUpgradeTakesOverNoOtherLineage() throws IOException {
        twinSends(0);
        twinSends(1);
        world.night(2);
        downgradeTheState();

        pruneOn(3);

        assertThat(nas.names()).isEqualTo(names(0, 1, 3));
    }

    @Test
    void aSeriesWithoutOriginsThatTheFirstReleaseWasPruningIsTakenOver() throws IOException {
        twinSends(0);
        twinSends(1);
        world.night(2);
        downgradeTheState();
        forgetOrigins();

        pruneOn(3);

        assertThat(nas.names()).isEqualTo(names(3));
    }

    @Test
    void butNotWhereTwoSourcesSentSideBySide() throws IOException {
        twinSends(0);
        world.night(1);
        twinSends(2);
        world.night(3);
        downgradeTheState();
        forgetOrigins();

        pruneOn(4);

        assertThat(nas.names()).isEqualTo(names(0, 2, 4));
    }

    @Test
    void pruningWithoutAJobJudgesEachSourceAlone() throws IOException {
        twinSends(0);
        twinSends(1);
        world.night(2);
        world.night(3);
        Policy latest = world.configure(JOB + LATEST).jobs().getFirst().policy();

        List<Verdict> verdicts = Verdicts.of(nas.listing(), latest, START.plusDays(4), null);

        assertThat(verdicts)
                .filteredOn(Verdict::stays)
                .map(verdict -> verdict.snapshot().name().toString())
                .isEqualTo(names(1, 3));
    }

    @Test
    void anotherMachinesStaySoOnADiskThatTheyWereCopiedTo() throws IOException {
        twinSends(0);
        world.night(1);
        MemoryDirectory bigger = new MemoryDirectory("bigger");
        UUID parent = null;
        for (ListedSubvolume replica : nas.subvolumes) {
            parent = bigger.replica(replica.name(), replica.streamUuid(), StoredForm.SUBVOLUME, parent)
                    .streamUuid();
        }
        world.directories.put("/nas", bigger);

        pruneOn(2);

        assertThat(bigger.names()).isEqualTo(names(0, 2));
    }

    @Test
    void aJobThatPassesReplicasOnKeepsAnotherMachinesToo() throws IOException {
        world.configure(JOB + LATEST + NAS + LATEST
                + "[[job]]\nname = 'offsite'\nsnapshot-name = 'home'\nsnapshots = 'ssh://nas/nas'\n" + LATEST + USB
                + LATEST);
        twinSends(0);

        for (int day = 1; day < 4; day++) {
            assertThat(world.night(day).wentWell()).isTrue();
        }

        assertThat(nas.names()).contains(name(0), name(3)).doesNotContain(name(1));
    }

    @Test
    void aClockThatJumpsIsDoubtedThoughAnotherToolGoesOnTakingSnapshots() throws IOException {
        world.configure("[[job]]\nname = 'all'\nsnapshots = 'ssh://laptop/snapshots'\n" + NAS + "keep = '5d'\n");
        for (int day : List.of(0, 1, 400)) {
            world.at("/snapshots").snapshot(name(day), HOME);
            world.night(day);
        }

        assertThat(nas.names()).isEqualTo(names(0, 1, 400));
    }

    @Test
    void aDiskThatComesBackAfterMonthsIsPrunedThoughItSharesNothing() throws IOException {
        pruneOn(0);
        world.directories.put("/nas", new MemoryDirectory("second"));
        for (int day = 25; day <= 125; day += 25) {
            pruneOn(day);
        }
        assertThat(world.at("/snapshots").names()).isEqualTo(names(125));
        world.directories.put("/nas", nas);

        pruneOn(126);

        assertThat(nas.names()).isEqualTo(names(126));
    }

    @Test
    void aDiskKeepsNothingForTheOneThatItTakesTurnsWith() throws IOException {
        world.configure(JOB + LATEST + NAS + "keep = '1d'\n");
        world.night(0);
        MemoryDirectory second = new MemoryDirectory("second");
        world.directories.put("/nas", second);

        world.night(1);
        assertThat(second.names()).isEqualTo(names(0, 1));
        world.night(2);
        assertThat(second.names()).isEqualTo(names(1, 2));
        assertThat(world.at("/snapshots").names()).isEqualTo(names(0, 2));
    }
}
