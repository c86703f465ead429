package io.jbtrfs.jobs.outcome;

import static io.jbtrfs.jobs.MemoryJobs.JOB;
import static io.jbtrfs.jobs.MemoryJobs.NAS;
import static io.jbtrfs.jobs.MemoryJobs.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.MemoryJobs;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.TargetOutcome.Result;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests how outcomes become the state and the result of a run. */
class RunOutcomeTest {
    private static final State.JobTarget LINK = new State.JobTarget("home", "ssh://nas/nas");
    private static final List<RunEvent> FAILED = List.of(new RunEvent.Failure(new IOException("no")));
    private static final TargetRecord OLD = record("disk", 0, 1);
    private static final DiskHealth WELL = new DiskHealth(0, 0, null);
    private static final DiskHealth FAILING = new DiskHealth(3, 0, null);
    private static final State BEFORE = State.EMPTY.with(LINK, OLD).with(LINK, WELL);

    private Job home;
    private Job mail;

    @BeforeEach
    void configure() throws IOException {
        List<Job> jobs = new MemoryJobs(Path.of("/unused"))
                .configure(JOB + NAS + JOB.replace("home", "mail"))
                .jobs();
        home = jobs.getFirst();
        mail = jobs.getLast();
    }

    static Stream<Arguments> targets() {
        TargetRecord same = record("disk", 1, 2);
        TargetRecord other = record("other disk", 89, 2);
        TargetRecord muchLater = record("other disk", 90, 2);
        return Stream.of(
                Arguments.of("away: what it held is remembered", Result.UNREACHED, null, List.of(OLD.goneAway())),
                Arguments.of("cut off: the record stays as it is", Result.UNCONFIRMED, null, List.of(OLD)),
                Arguments.of("complete", Result.COMPLETE, same, List.of(same)),
                Arguments.of("full", Result.FULL, same, List.of(same)),
                Arguments.of("damaged", Result.DAMAGED, same, List.of(same)),
                Arguments.of("another disk: the first is waited for", Result.COMPLETE, other, List.of(OLD, other)),
                Arguments.of("but not for ever", Result.COMPLETE, muchLater, List.of(muchLater)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("targets")
    void aTargetsOutcomeChangesOnlyWhatItShows(
            String name, Result result, TargetRecord held, List<TargetRecord> after) {
        TargetOutcome outcome = new TargetOutcome(LINK, result, held, null, Set.of(), List.of());

        State state = outcome.recordIn(BEFORE);

        assertThat(state).as(name).isEqualTo(new State(Map.of(), Map.of(LINK, after), Map.of(LINK, WELL)));
        assertThat(outcome.recordIn(state)).as("recorded twice").isEqualTo(state);
    }

    @Test
    void aTargetThatWasNeverSeenGetsNoRecord() {
        assertThat(TargetOutcome.unseen(LINK, Result.UNREACHED, FAILED).recordIn(State.EMPTY))
                .isEqualTo(State.EMPTY);
    }

    @Test
    void theHealthOfADiskIsRecordedEvenIfItsContentsAreNot() {
        assertThat(new TargetOutcome(LINK, Result.UNCONFIRMED, null, FAILING, Set.of(), FAILED).recordIn(BEFORE))
                .isEqualTo(BEFORE.with(LINK, FAILING));
    }

    @ParameterizedTest(name = "a failure at {0}")
    @CsvSource({
        "nothing,   false, true",
        "source,    true,  false",
        "target,    true,  false",
        "stop,      true,  false",
        "other job, false, false",
        "run,       false, false"
    })
    void aJobHasFailedOnlyByItsOwnTrouble(String where, boolean jobFailed, boolean runWentWell) {
        List<RunEvent> harmless = List.of(
                new RunEvent.Warning("careful"),
                new RunEvent.Away(new IOException("gone"), false),
                new RunEvent.Excused(new IOException("not mounted")));
        Function<String, List<RunEvent>> at = one -> one.equals(where) ? FAILED : harmless;
        SourceOutcome source = new SourceOutcome(home, true, null, null, false, null, true, at.apply("source"));
        RunOutcome outcomes = RunOutcome.NOTHING
                .with(source)
                .with(new SourceOutcome(mail, true, null, null, false, null, false, at.apply("other job")))
                .with(TargetOutcome.unseen(LINK, Result.COMPLETE, at.apply("target")))
                .with(at.apply("run"), where.equals("stop"));
        JobRecord.Doubt doubt = new JobRecord.Doubt(Instant.EPOCH, START.toInstant());
        State begun = State.EMPTY.with(home, new JobRecord(START.toInstant(), !jobFailed, true, false, doubt));

        assertThat(outcomes.recordEndIn(begun, source).lastRun(home))
                .contains(new JobRecord(START.toInstant(), jobFailed, false, true, doubt));
        assertThat(outcomes.wentWell()).isEqualTo(runWentWell);
    }

    @Test
    void aJobThatHasNeverSeenItsSnapshotsHasFailedAtNoTime() {
        SourceOutcome source = new SourceOutcome(home, false, null, null, false, null, false, FAILED);

        assertThat(RunOutcome.NOTHING
                        .with(source)
                        .recordEndIn(State.EMPTY, source)
                        .lastRun(home))
                .contains(new JobRecord(null, true, false, false, null));
    }

    @Test
    void aLaterOutcomeOfAJobTakesThePlaceOfTheEarlier() {
        SourceOutcome first = new SourceOutcome(home, true, null, null, false, null, false, List.of());
        SourceOutcome second = new SourceOutcome(mail, true, null, null, false, null, false, List.of());

        assertThat(RunOutcome.NOTHING
                        .with(first)
                        .with(second)
                        .with(first.withEvents(FAILED))
                        .sources())
                .containsExactly(first.withEvents(FAILED), second);
    }

    private static TargetRecord record(String disk, int day, long shared) {
        return new TargetRecord(
                Bytes.of(disk),
                START.plusDays(day).toInstant(),
                Set.of(new UUID(0, shared)),
                Set.of(),
                Map.of(),
                0,
                0,
                false,
                null,
                TargetRecord.Defects.NONE,
                null);
    }
}
