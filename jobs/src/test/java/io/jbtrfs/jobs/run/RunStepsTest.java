package io.jbtrfs.jobs.run;

import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.LATEST;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.START;
import static io.jbtrfs.jobs.MemoryJobs.USB;
import static io.jbtrfs.jobs.MemoryJobs.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.MemoryDirectory;
import io.jbtrfs.jobs.MemoryDirectory.Fault;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome.Result;
import io.jbtrfs.replication.DiskStoppedException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests what the steps of a run hand on to each other, and what they make of a failure. */
class RunStepsTest {
    private MemoryJobs world;

    @BeforeEach
    void create(@TempDir Path directory) {
        world = new MemoryJobs(directory);
    }

    @ParameterizedTest
    @CsvSource({
        "NONE,                 COMPLETE,    2,   2",
        "AWAY,                 UNREACHED,   1 2, 0 1",
        "FULL,                 FULL,        1 2, 1",
        "CUT_AFTER_PUBLISHING, UNCONFIRMED, 0 1 2, 0 1 2",
        "STOPS_WRITING,        UNCONFIRMED, 0 1 2, 0 1 2",
        "DAMAGED,              DAMAGED,     0 1 2, 0 1 2"
    })
    void theOutcomeOfATargetDecidesWhatGoes(Fault fault, Result result, String onSource, String onTarget)
            throws IOException {
        world.configure(JOB + NAS);
        world.night(0);
        world.night(1);
        world.configure(JOB + LATEST + NAS + LATEST + "verify = true\n");
        world.at("/nas").fault = fault;

        RunOutcome outcome = world.night(2);

        assertThat(outcome.targets()).extracting(TargetOutcome::result).containsExactly(result);
        assertThat(outcome.wentWell()).isEqualTo(fault == Fault.NONE);
        assertThat(world.state().jobs().get("home").failed()).isEqualTo(fault != Fault.NONE);
        assertThat(world.at("/snapshots").names()).isEqualTo(days(onSource));
        assertThat(world.at("/nas").names()).isEqualTo(days(onTarget));
    }

    @Test
    void anUnreadableSnapshotFailsOnceAndIsSentIfItHeals() throws IOException {
        world.configure(JOB + "keep = '2d'\n" + NAS);
        world.at("/snapshots").unreadable.addAll(names(0, 1));

        assertThat(world.night(0).wentWell()).isFalse();
        assertThat(world.night(1).wentWell()).isFalse();
        assertThat(world.night(2).wentWell()).isTrue();
        world.at("/snapshots").unreadable.remove(MemoryJobs.name(1));
        assertThat(world.night(3).wentWell()).isTrue();

        assertThat(world.at("/nas").names()).isEqualTo(names(2, 1, 3));
        assertThat(world.at("/snapshots").names()).isEqualTo(names(1, 2, 3));
    }

    @Test
    void aDiskThatStopsAfterTheLastTransferFailsTheRun() throws IOException {
        Configuration configuration = world.configure(JOB + LATEST + NAS + LATEST);
        world.night(0);
        MemoryDirectory nas = world.at("/nas");

        RunOutcome outcome = run(configuration, world, 1, event -> {
            if (event instanceof RunEvent.Sent) {
                nas.unwritten.add(nas.subvolumes.getLast());
            }
        });

        assertThat(failures(outcome)).singleElement().isInstanceOf(DiskStoppedException.class);
        assertThat(nas.names()).isEqualTo(names(0, 1));
        assertThat(world.at("/snapshots").names()).isEqualTo(names(0, 1));
    }

    @Test
    void aReplicaThatDidNotStayIsNotBuiltOn() throws IOException {
        Configuration configuration = world.configure(JOB + LATEST + NAS + LATEST);
        world.night(0);

        RunOutcome outcome = run(configuration, world, 1, event -> {
            if (event instanceof RunEvent.Sent) {
                world.at("/nas").subvolumes.removeLast();
            }
        });
        assertThat(failures(outcome)).singleElement().asString().contains("was sent, but is no longer there");

        assertThat(world.at("/nas").names()).isEqualTo(names(0));
        assertThat(world.at("/snapshots").names()).isEqualTo(names(0, 1));
    }

    @Test
    void aBugTravelsAsItselfAndCostsNoOtherTarget() throws IOException {
        Configuration configuration = world.configure(JOB + NAS + "before = ['true']\n" + USB);
        RuntimeException bug = new IllegalStateException("a bug");
        EndpointOpener opener = (location, options) -> {
            if (location.toString().endsWith("/nas")) {
                throw bug;
            }
            return world.open(location, options);
        };

        RunOutcome outcome = run(configuration, opener, 0, _ -> {});

        assertThat(failures(outcome)).containsExactly(bug);
        assertThat(world.at("/usb").names()).isEqualTo(names(0));
    }

    @Test
    void aJobSeesWhatAnEarlierJobOfTheRunHasSentToItsSource() throws IOException {
        // The other spelling of the host leads to the same directory.
        world.configure(JOB + NAS + "[[job]]\nname = 'onward'\nsnapshots = 'ssh://alias/nas'\n" + USB);

        assertThat(world.night(0).wentWell()).isTrue();

        assertThat(world.at("/usb").names()).isEqualTo(names(0));
    }

    @Test
    void aTargetIsLookedAtAgainAfterACommand() throws IOException {
        Configuration configuration = world.configure(JOB + "before = ['echo', 'mounted']\n" + NAS);
        world.night(0);
        MemoryDirectory disk = world.directories.put("/nas", new MemoryDirectory("bare mount point"));

        run(configuration, world, 1, event -> {
            if (event instanceof RunEvent.CommandOutput) {
                world.directories.put("/nas", disk);
            }
        });

        assertThat(disk.names()).isEqualTo(names(0, 1));
    }

    @Test
    void whatChangesWhileAnEarlierTargetIsServedIsSeen() throws IOException {
        Configuration configuration = world.configure(JOB + NAS + USB);
        world.night(0);
        world.night(1);

        RunOutcome outcome = run(configuration, world, 2, event -> {
            if (event instanceof RunEvent.Sent
                    && world.at("/snapshots").subvolumes.size() == 3) {
                world.at("/usb").subvolumes.clear();
                world.at("/snapshots").subvolumes.removeFirst();
            }
        });

        assertThat(outcome.wentWell()).isTrue();
        assertThat(world.at("/usb").names()).isEqualTo(names(1, 2));
    }

    @Test
    void anOptionalTargetThatLeavesBeforeItsTurnIsAway() throws IOException {
        Configuration configuration = world.configure(JOB + NAS + USB + "optional = true\n");

        RunOutcome outcome = run(configuration, world, 0, event -> {
            if (event instanceof RunEvent.Sent) {
                world.at("/usb").fault = Fault.AWAY;
            }
        });

        assertThat(outcome.wentWell()).isTrue();
        assertThat(outcome.targets())
                .extracting(TargetOutcome::result)
                .containsExactly(Result.COMPLETE, Result.UNREACHED);
    }

    @Test
    void aJobThatNeverSawItsSourceDoesNotBorrowAnothersListing() throws IOException {
        world.configure(JOB + JOB.replace("home", "mail") + "before = ['false']\n");

        assertThat(world.night(0).sources())
                .map(source -> source.held() != null)
                .containsExactly(true, false);
    }

    @Test
    void aPullWithItsOwnLimitHoldsOneConnectionToTheSource() throws IOException {
        Configuration configuration = world.configure(JOB + NAS + "limit-rate = '1M'\n");
        EndpointOpener oneAtATime = (location, options) -> {
            if (world.endpoints.stream()
                    .anyMatch(open -> !open.isClosed() && open.location().equals(location))) {
                throw new IOException("the server has its limit of 1 connections");
            }
            return world.open(location, options);
        };

        assertThat(run(configuration, oneAtATime, 0, _ -> {}).wentWell()).isTrue();
        assertThat(world.at("/nas").names()).isEqualTo(names(0));
    }

    private static RunOutcome run(
            Configuration configuration, EndpointOpener opener, int day, Consumer<RunEvent> onEvent)
            throws IOException {
        RunListener listener = new RunListener() {
            @Override
            public void on(Job job, Location location, RunEvent event) {
                onEvent.accept(event);
            }

            @Override
            public void on(RunEvent event) {}
        };
        return new Run(configuration, opener, START.plusDays(day), listener).execute(configuration.jobs());
    }

    private static List<Throwable> failures(RunOutcome outcome) {
        return outcome.targets().stream()
                .flatMap(target -> target.events().stream())
                .flatMap(
                        event -> event instanceof RunEvent.Failure(Throwable cause) ? Stream.of(cause) : Stream.empty())
                .toList();
    }

    private static List<String> days(String numbers) {
        return names(
                Stream.of(numbers.split(" ", -1)).mapToInt(Integer::parseInt).toArray());
    }
}
