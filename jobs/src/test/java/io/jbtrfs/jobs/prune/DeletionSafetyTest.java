package io.jbtrfs.jobs.prune;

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
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome.Result;
import io.jbtrfs.jobs.state.JobRecord;
import io.jbtrfs.jobs.state.Ownership;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests what may go from a source and a target that both have the snapshots of days 0 to 3, on day 3. */
class DeletionSafetyTest {
    private static final String JOBS = JOB + LATEST + NAS + LATEST;
    private static final State.JobTarget LINK = new State.JobTarget("home", "ssh://nas/nas");
    private static final String SHARED = "the newest shared with ssh://nas/nas";

    private final MemoryJobs world = new MemoryJobs(Path.of("/unused"));
    private final MemoryDirectory source = world.at("/snapshots");
    private final MemoryDirectory target = world.at("/nas");
    private final List<ListedSubvolume> days = IntStream.range(0, 4)
            .mapToObj(day -> source.snapshot(name(day), HOME))
            .toList();
    private Configuration configuration;
    private State state = State.EMPTY;
    private boolean ready = true;
    private boolean emptied;
    private String own = "0 1 2 3";
    private String uncopied;
    private ListedSubvolume taken;

    @BeforeEach
    void configure() throws IOException {
        configuration = world.configure(JOBS);
        days.forEach(target::replica);
    }

    @ParameterizedTest(name = "{0}, shared {1}, needed {2}")
    @CsvSource(delimiter = '|', textBlock = """
            COMPLETE    | 3 |     | 0 1 2
            COMPLETE    | 1 |     | 0 2
            COMPLETE    |   |     | 0 1 2
            FULL        | 1 |     | 0 2
            FULL        | 1 | 1 2 | 0
            FULL        |   | 2   |
            INCOMPLETE  | 1 |     |
            UNCONFIRMED | 0 | 0 1 |
            UNCONFIRMED |   |     |
            UNREACHED   | 2 |     | 0 1
            UNREACHED   |   |     |
            DAMAGED     | 3 |     |
            """)
    void whatGoesFromTheSource(Result result, String shared, String needed, String going) {
        record(LINK, "disk", shared, needed);

        assertThat(going(judgeSource(result))).isEqualTo(names(numbers(going)));
    }

    @ParameterizedTest(name = "{0}, shared {1}, needed {2}")
    @CsvSource(delimiter = '|', textBlock = """
            COMPLETE    | 3 |   | 0 1 2
            COMPLETE    | 1 |   | 0 2
            FULL        | 3 | 0 | 1 2
            INCOMPLETE  | 3 |   |
            UNCONFIRMED | 3 |   |
            UNREACHED   | 3 |   |
            DAMAGED     | 3 |   |
            """)
    void whatGoesFromTheTarget(Result result, String shared, String needed, String going) {
        record(LINK, "disk", shared, needed);

        assertThat(going(judgeTarget(result))).isEqualTo(names(numbers(going)));
    }

    @Test
    void eachSnapshotThatStaysHasItsReason() {
        record(LINK, "disk", "1", "2");
        taken = days.getFirst();

        assertThat(reasons(judgeSource(Result.FULL)))
                .containsExactly("just taken", SHARED, "an unfinished transfer needs it", "keep-min latest");
        taken = null;
        assertThat(reasons(judgeSource(Result.DAMAGED)).getFirst())
                .isEqualTo("a replica on ssh://nas/nas differs or is damaged");
        state = State.EMPTY;
        assertThat(reasons(judgeSource(Result.UNREACHED)).getFirst())
                .isEqualTo("no record of what ssh://nas/nas holds");
    }

    @Test
    void aJobThatDidNotGetPastItsSnapshotDeletesNothing() {
        record(LINK, "disk", "3", null);
        ready = false;

        assertThat(judgeSource(Result.COMPLETE)).isEmpty();
        assertThat(judgeTarget(Result.COMPLETE)).isEmpty();
    }

    @Test
    void aSourceThatWasFoundEmptyDeletesNothing() {
        record(LINK, "disk", "3", null);
        emptied = true;

        assertThat(judgeSource(Result.COMPLETE)).isEmpty();
        assertThat(judgeTarget(Result.COMPLETE)).isEmpty();
    }

    @Test
    void afterAFailedTransferOnlyTheSnapshotAtFaultMayGo() {
        record(LINK, "disk", "3", null);
        uncopied = "1";

        assertThat(going(judgeSource(Result.INCOMPLETE))).isEqualTo(names(1));
    }

    @Test
    void replicasOfOthersNeitherGoNorTakeThePlaceOfOurs() {
        own = "0 2";

        assertThat(going(judgeTarget(Result.COMPLETE))).isEqualTo(names(0));
    }

    @Test
    void aRecordOfASnapshotThatHasGoneIsNoRecord() {
        record(LINK, "disk", "1", null);
        source.subvolumes.remove(days.get(1));

        assertThat(going(judgeSource(Result.UNREACHED))).isEmpty();
    }

    @Test
    void eachDiskThatTakesTurnsKeepsItsParent() {
        record(LINK, "one disk", "0", null);
        record(LINK, "the other", "3", null);

        assertThat(going(judgeSource(Result.COMPLETE))).isEqualTo(names(1, 2));
    }

    @Test
    void aJobThatIsNotRunningKeepsItsParentAndItsPolicy() throws IOException {
        configuration = world.configure(
                JOBS + JOB.replace("name = 'home'", "name = 'usb'\nsnapshot-name = 'home'") + "keep = '1d'\n" + USB);
        record(LINK, "disk", "3", null);
        assertThat(going(judgeSource(Result.COMPLETE))).isEmpty();

        record(new State.JobTarget("usb", "ssh://nas/usb"), "disk", "0", null);

        assertThat(reasons(judgeSource(Result.COMPLETE)))
                .containsExactly("the newest shared with ssh://nas/usb", null, "job 'usb' keeps it", "keep-min latest");
    }

    @Test
    void aTargetThatIsAnotherJobsSourceKeepsWhatThatJobNeeds() throws IOException {
        configuration = world.configure(JOBS + "[[job]]\nname = 'onward'\nsnapshots = 'ssh://nas/nas'\n" + USB);
        record(LINK, "disk", "3", null);
        assertThat(going(judgeTarget(Result.COMPLETE))).isEmpty();

        record(new State.JobTarget("onward", "ssh://nas/usb"), "disk", "1", null);

        assertThat(going(judgeTarget(Result.COMPLETE))).isEqualTo(names(0, 2));
    }

    @Test
    void otherSeriesGetNoVerdict() {
        for (MemoryDirectory directory : List.of(source, target)) {
            List.of("other.20100101", "other.20100102", "home.old").forEach(name -> directory.snapshot(name, HOME));
        }

        for (List<Verdict> verdicts : List.of(judgeSource(Result.COMPLETE), judgeTarget(Result.COMPLETE))) {
            assertThat(verdicts)
                    .extracting(one -> one.snapshot().name().toString())
                    .isEqualTo(names(0, 1, 2, 3));
        }
    }

    @Test
    void whileTheClockIsInDoubtWhatWasKeptBeforeStays() throws IOException {
        configuration = world.configure(JOBS.replace(LATEST, "keep = '1d'\n"));
        assertThat(going(judgeSource(Result.COMPLETE))).isEqualTo(names(0, 1));
        Instant now = START.plusDays(3).toInstant();
        JobRecord.Doubt doubt = new JobRecord.Doubt(START.plusDays(2).toInstant(), now);
        state = state.with(configuration.jobs().getFirst(), new JobRecord(now, false, false, false, doubt));

        assertThat(going(judgeSource(Result.COMPLETE))).isEqualTo(names(0));
        assertThat(going(judgeTarget(Result.COMPLETE))).isEqualTo(names(0));
    }

    @Test
    void aChainStaysForItsLastEntryAndOtherwiseGoesChildrenFirst() {
        target.subvolumes.clear();
        for (int day = 0; day < 4; day++) {
            UUID parent = day % 2 == 0 ? null : days.get(day - 1).streamUuid();
            target.replica(days.get(day).name(), days.get(day).streamUuid(), StoredForm.needing(parent));
        }

        List<Verdict> verdicts = judgeTarget(Result.COMPLETE);

        assertThat(going(verdicts)).isEqualTo(names(1, 0));
        assertThat(reasons(verdicts)).contains("'" + name(3) + "' needs it");
    }

    private void record(State.JobTarget link, String disk, String shared, String needed) {
        if (shared != null || needed != null) {
            state = state.with(link, record(disk, shared, needed));
        }
    }

    private TargetRecord record(String disk, String shared, String needed) {
        return new TargetRecord(
                Bytes.of(disk),
                START.toInstant(),
                uuids(shared),
                uuids(needed),
                Map.of(),
                0,
                0,
                false,
                new Ownership(uuids(own), Set.of()),
                TargetRecord.Defects.NONE,
                null);
    }

    private List<Verdict> judgeSource(Result result) {
        return safety(result).judgeSource(configuration.jobs().getFirst(), source.listing());
    }

    private List<Verdict> judgeTarget(Result result) {
        Job job = configuration.jobs().getFirst();
        return safety(result)
                .judgeTarget(job, job.targets().getFirst(), new ListingPair(source.listing(), target.listing()));
    }

    private DeletionSafety safety(Result result) {
        RunOutcome outcomes = RunOutcome.NOTHING
                .with(new SourceOutcome(
                        configuration.jobs().getFirst(), ready, null, null, emptied, taken, false, List.of()))
                .with(new TargetOutcome(LINK, result, record("disk", null, null), null, uuids(uncopied), List.of()));
        return new DeletionSafety(configuration, START.plusDays(3), state, outcomes);
    }

    private Set<UUID> uuids(String numbers) {
        return IntStream.of(numbers(numbers))
                .mapToObj(day -> days.get(day).streamUuid())
                .collect(Collectors.toSet());
    }

    private static int[] numbers(String text) {
        return text == null
                ? new int[0]
                : Stream.of(text.split(" +", -1)).mapToInt(Integer::parseInt).toArray();
    }

    private static List<String> going(List<Verdict> verdicts) {
        return verdicts.stream()
                .filter(one -> !one.stays())
                .map(one -> one.snapshot().name().toString())
                .toList();
    }

    private static List<String> reasons(List<Verdict> verdicts) {
        return verdicts.stream().map(Verdict::reason).toList();
    }
}
