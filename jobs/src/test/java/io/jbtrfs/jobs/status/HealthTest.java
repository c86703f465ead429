package io.jbtrfs.jobs.status;

import static io.jbtrfs.jobs.MemoryJobs.HOME;
import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.name;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.jobs.MemoryDirectory.Fault;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests when a job without a max-age is healthy. */
class HealthTest {
    private static final String FOREIGN = "[[job]]\nname = 'all'\nsnapshots = 'ssh://laptop/snapshots'\nretries = 0\n";
    private static final UUID ROOT = new UUID(1, 1);

    private MemoryJobs world;

    @BeforeEach
    void create(@TempDir Path directory) {
        world = new MemoryJobs(directory);
    }

    private List<Problem> problemsOn(int day) {
        Status.OfJob job = world.status(day);
        List<Problem> problems = job.targets().getFirst().problems();
        assertThat(job.isHealthy()).isEqualTo(problems.isEmpty());
        return problems;
    }

    private void assertProblem(int day, Problem.Kind kind, String words) {
        assertThat(problemsOn(day)).singleElement().satisfies(problem -> {
            assertThat(problem.kind()).isEqualTo(kind);
            assertThat(problem.message()).contains(words);
        });
    }

    @Test
    void onlyAnOptionalTargetMayHoldNothing() throws IOException {
        world.configure(JOB + NAS);
        assertProblem(0, Problem.Kind.EMPTY, "no replica is known");

        world.configure(JOB + NAS + "optional = true\n");
        assertThat(problemsOn(0)).isEmpty();
    }

    @Test
    void aFailedRunIsUnhealthyUntilTheNextOneSucceeds() throws IOException {
        world.configure(JOB + NAS);
        world.night(0);
        world.at("/nas").fault = Fault.FULL;
        world.night(1);
        world.at("/nas").fault = Fault.NONE;
        assertThat(world.status(1).isHealthy()).isFalse();

        world.night(2);
        assertThat(problemsOn(2)).isEmpty();
    }

    @Test
    void aRunThatCouldNotWriteTheStateShowsByItsSnapshot() throws IOException {
        world.configure(JOB + NAS);
        world.night(0);
        world.at("/snapshots").snapshot(name(1), HOME);

        assertProblem(1, Problem.Kind.FAILED, "lacks the newest snapshot");
    }

    @Test
    void onlyANetworkErrorMakesATargetAway() throws IOException {
        world.configure(JOB + NAS + "optional = true\n");
        world.night(0);

        world.at("/nas").fault = Fault.AWAY;
        assertThat(problemsOn(0)).isEmpty();
        world.at("/nas").fault = Fault.REFUSES;
        assertProblem(0, Problem.Kind.FAILED, "no network error");
    }

    @Test
    void eachSeriesNeedsAReplicaAndHasToKeepUp() throws IOException {
        world.configure(FOREIGN + NAS);
        world.at("/snapshots").snapshot(name(0), HOME);
        world.night(0);
        world.at("/snapshots").snapshot(name(0).replace("home", "root"), ROOT);
        assertProblem(0, Problem.Kind.EMPTY, "no replica of 'root'");

        world.at("/snapshots").snapshot(name(30), HOME);
        world.night(30);
        assertThat(problemsOn(30)).isEmpty();

        world.at("/snapshots").snapshot(name(40), HOME);
        world.night(40);
        assertProblem(40, Problem.Kind.STALE, "replica of 'root' is 40d old");
    }

    @Test
    void anotherMachinesReplicasDoNotMakeOursFresh() throws IOException {
        world.configure(JOB + NAS);
        world.night(0);
        world.at("/nas").replica(Name.of(name(1)), new UUID(2, 1), StoredForm.SUBVOLUME);
        assertThat(problemsOn(1)).isEmpty();

        world.at("/nas").replica(Name.of(name(2)), new UUID(2, 2), StoredForm.SUBVOLUME);
        assertProblem(2, Problem.Kind.STALE, "'" + name(2) + "' may be another machine's");
    }
}
