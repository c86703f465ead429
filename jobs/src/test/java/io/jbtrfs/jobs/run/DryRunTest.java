package io.jbtrfs.jobs.run;

import static io.jbtrfs.jobs.MemoryJobs.BUCKET;
import static io.jbtrfs.jobs.MemoryJobs.HOME;
import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.LATEST;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.name;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests that a dry run has the plan of the run that follows it, also for the snapshot that it does not take. */
class DryRunTest {
    interface History {
        void happen(MemoryJobs world) throws IOException;
    }

    @TempDir
    Path directory;

    static Stream<Arguments> nights() {
        History none = _ -> {};
        History twoNights = world -> {
            world.night(0);
            world.night(1);
        };
        return Stream.of(
                night("the first night", JOB + NAS, none, name(2) + " 1000 the two sides have no snapshot in common"),
                night("an ordinary night", JOB + LATEST + NAS + LATEST, twoNights, name(2) + " 10 " + name(1)),
                night(
                        "a backlog",
                        JOB + NAS,
                        world -> {
                            world.night(0);
                            world.at("/snapshots").snapshot(name(1), HOME);
                        },
                        name(1) + " 10 " + name(0),
                        name(2) + " 10 " + name(1)),
                night(
                        "a later snapshot of another subvolume is no parent",
                        JOB + NAS,
                        world -> {
                            world.night(0);
                            world.at("/nas").replica(world.at("/snapshots").snapshot(name(1), new UUID(9, 9)));
                        },
                        name(2) + " 10 " + name(0)),
                night(
                        "a snapshot under another name is a parent",
                        JOB + NAS,
                        world -> world.at("/nas").replica(world.at("/snapshots").snapshot("by-hand", HOME)),
                        name(2) + " 10 by-hand"),
                night(
                        "an unrelated snapshot is none",
                        JOB + NAS,
                        world -> world.at("/nas").replica(world.at("/snapshots").snapshot("mail", new UUID(9, 9))),
                        name(2) + " 1000 no snapshot that both sides hold is related to it"),
                night("the policy would drop it", JOB + NAS + "keep = '4w'\nkeep-min = 'no'\n", twoNights),
                night(
                        "a chain goes on",
                        JOB + BUCKET + LATEST + "full-every = '5d'\n",
                        twoNights,
                        name(2) + " 10 " + name(1)),
                night(
                        "a chain is too old",
                        JOB + BUCKET + LATEST + "full-every = '2d'\n",
                        twoNights,
                        name(2) + " 1000 it is time for a new chain"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("nights")
    void foretellsTheRunAndChangesNothing(String name, String jobs, History history, List<String> sends)
            throws IOException {
        MemoryJobs world = new MemoryJobs(directory);
        world.configure(jobs);
        history.happen(world);
        List<Object> before = contents(world);

        RunOutcome dry = world.dryRun(2);

        assertThat(contents(world)).isEqualTo(before);
        assertThat(events(dry)
                        .filter(RunEvent.Sent.class::isInstance)
                        .map(RunEvent.Sent.class::cast)
                        .map(sent -> sent.name() + " " + sent.bytes() + " "
                                + (sent.parent() == null ? sent.fullReason() : sent.parent())))
                .as(name)
                .isEqualTo(sends);
        assertThat(dry.wentWell()).isTrue();
        assertThat(actions(dry)).isNotEmpty().isEqualTo(actions(world.night(2)));
    }

    @Test
    void foreseesThatTheNewNameIsTaken() throws IOException {
        MemoryJobs world = new MemoryJobs(directory);
        // A target with a command of its own is not looked at before the snapshot gets its name.
        world.configure(JOB + NAS + "before = ['true']\n");
        world.at("/nas").snapshot(name(0), new UUID(9, 9));

        RunOutcome dry = world.dryRun(0);

        assertThat(actions(dry))
                .anyMatch(action -> action.contains("is a different subvolume"))
                .isEqualTo(actions(world.night(0)));
    }

    /** All that a run does, without the sizes, of which a dry run has only estimates. */
    static List<String> actions(RunOutcome outcome) {
        return events(outcome)
                .flatMap(event -> Stream.ofNullable(
                        switch (event) {
                            case RunEvent.Snapshotted(Name name) -> "snapshot " + name;
                            case RunEvent.Sent sent ->
                                "send " + sent.name() + " " + sent.parent() + " " + sent.fullReason();
                            case RunEvent.Judged(Verdict verdict) ->
                                verdict.snapshot().name() + " " + verdict.reason();
                            case RunEvent.Failure(Throwable cause) -> cause.getMessage();
                            default -> null;
                        }))
                .toList();
    }

    private static Stream<RunEvent> events(RunOutcome outcome) {
        return Stream.concat(
                outcome.sources().stream().flatMap(source -> source.events().stream()),
                outcome.targets().stream().flatMap(target -> target.events().stream()));
    }

    private static List<Object> contents(MemoryJobs world) {
        return List.of(
                world.state(),
                world.at("/snapshots").names(),
                world.at("/nas").names(),
                world.at("/vault").names());
    }

    private static Arguments night(String name, String jobs, History history, String... sends) {
        return Arguments.of(name, jobs, history, List.of(sends));
    }
}
