package io.jbtrfs.replication.retention;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import java.time.DayOfWeek;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules beyond btrbk's. The comparison with btrbk itself is among the integration tests. */
class RetentionTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-06-17T12:30Z");

    private final List<Subvolume> directory = new ArrayList<>();

    @Test
    void withNoPolicyEverythingStays() {
        made("h.20100101", "h.20100101_1", "h.20260617");
        assertThat(deleted(null, null, NOW)).isEmpty();
    }

    @Test
    void givesTheReasonForEachThatStays() {
        made("h.20260503", "h.20260607", "h.20260615T0100", "h.20260615T0200", "h.20260617T0100", "h.20260617T0200");
        made("h.20260617T1300", "notes");
        assertThat(new Retention(policy("3d 2w 2m", "0h"), NOW).judge(directory, null))
                .extracting(Verdict::reason)
                .containsExactly(
                        "monthly, 1 month old",
                        "monthly, this month",
                        "weekly, this week",
                        null,
                        "daily, today",
                        null,
                        "dated in the future",
                        "not a dated name");
    }

    @Test
    void eachSeriesIsJudgedAlone() {
        made("a.20260601", "a.20260602", "b.20260501", "b.20260502");
        assertThat(deleted(null, "latest", NOW)).containsExactly("a.20260601", "b.20260501");
    }

    @Test
    void aWritableSubvolumeStaysAndDisplacesNothing() {
        add("h.20260616T0100", false, false);
        made("h.20260616T0200", "h.20260617T0200");
        assertThat(deleted("2d", "no", NOW)).isEmpty();
    }

    @Test
    void theNewestOutlivesAnyPolicy() {
        made("h.20260101", "h.20260102");
        assertThat(deleted("no", "no", NOW)).containsExactly("h.20260101");
    }

    @Test
    void aClockFarAheadDeletesNoMoreThanOnTheDayOfTheNewestSnapshot() {
        made("h.20260610", "h.20260615", "h.20260616", "h.20260617");
        assertThat(deleted("2d", "no", NOW.plusYears(10))).containsExactly("h.20260610");
    }

    @Test
    void oldNamesThatWereJustMadeAreNoSignOfAJump() {
        made("h.20200615", "h.20200616", "h.20200617");
        assertThat(deleted("2d", "latest", NOW)).containsExactly("h.20200615", "h.20200616");
    }

    @Test
    void aClockFarBehindDeletesNothing() {
        made("h.20260610", "h.20260615", "h.20260616");
        assertThat(deleted("no", "no", NOW.minusYears(30))).isEmpty();
    }

    @Test
    void aNameFromTheFutureDoesNotPassForTheLatest() {
        made("h.20260615", "h.20370101", "h.20260616", "h.20260617");
        assertThat(deleted(null, "latest", NOW)).containsExactly("h.20260615", "h.20260616");
        assertThat(new Retention(policy(null, "latest"), NOW)
                        .worthSending(names("h.20260617T0100", "h.20260617T0200"), directory))
                .containsExactly(Name.of("h.20260617T0200"));
    }

    @Test
    void whatWouldBeDroppedAtOnceIsNotWorthSending() {
        received("h.20260616T0100");
        List<Name> offered = names("h.20260101", "h.20260616T0200", "h.20260617T0100", "h.20260617T0200", "other");
        assertThat(new Retention(policy("2d", "no"), NOW).worthSending(offered, directory))
                .containsExactlyInAnyOrderElementsOf(names("h.20260617T0100", "other"));
    }

    @Test
    void aBackDatedReplicaDisplacesNothingEvenAfterOneFromTheFuture() {
        received("h.20990101", "h.20260615T0300", "h.20260616T0300", "h.20260616T0400");
        received("h.20260615T0000", "h.20260616T0000", "h.20260617T0300");
        assertThat(deleted("7d", "no", NOW)).containsExactly("h.20260616T0400");
    }

    @Test
    void snapshotsMadeInPlaceCompeteByDateAlone() {
        made("h.20260616T0300", "h.20260616T0000", "h.20260617T0300");
        assertThat(deleted("7d", "no", NOW)).containsExactly("h.20260616T0300");
    }

    @Test
    void theLastReplicaToArriveStaysWhateverItsDate() {
        received("h.20260617", "h.19700101", "h.19700102");
        assertThat(deleted("7d", "no", NOW)).containsExactly("h.19700101");
    }

    @Test
    void nothingThatArrivesLaterTakesATierFromAReplica() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            directory.clear();
            receiveAtRandom(random);
            Retention retention = new Retention(policy("30h 9d 5w 3m *y", "no"), NOW);
            List<Subvolume> keepers = retention.judge(directory, null).stream()
                    .filter(verdict -> verdict.stays() && !verdict.reason().startsWith("the "))
                    .map(Verdict::snapshot)
                    .toList();
            receiveAtRandom(random);
            assertThat(retention.judge(directory, null).stream()
                            .filter(Verdict::stays)
                            .map(Verdict::snapshot))
                    .as("seed %d", seed)
                    .containsAll(keepers);
        }
    }

    private void receiveAtRandom(Random random) {
        for (int i = 0; i < 40; i++) {
            ZonedDateTime time = NOW.minusMinutes(random.nextInt(1 << random.nextInt(8, 21)) - 200);
            List<Name> taken = directory.stream().map(Subvolume::name).toList();
            received(
                    DatedName.next(Bytes.of("h"), StampFormat.LONG, time, taken).toString());
        }
    }

    private List<String> deleted(String keep, String keepMin, ZonedDateTime now) {
        return new Retention(policy(keep, keepMin), now)
                .judge(directory, Retention.silentSince(directory, now).orElse(null)).stream()
                        .filter(verdict -> !verdict.stays())
                        .map(verdict -> verdict.snapshot().name().toString())
                        .toList();
    }

    private static Policy policy(String keep, String keepMin) {
        return Policy.of(
                keep == null ? null : Tiers.parse(keep),
                keepMin == null ? null : Minimum.parse(keepMin),
                DayOfWeek.SUNDAY,
                0);
    }

    private static List<Name> names(String... names) {
        return Stream.of(names).map(Name::of).toList();
    }

    private void made(String... names) {
        Stream.of(names).forEach(name -> add(name, true, false));
    }

    private void received(String... names) {
        Stream.of(names).forEach(name -> add(name, true, true));
    }

    private void add(String name, boolean readOnly, boolean received) {
        long transaction = directory.size() + 1L;
        Timestamp time = new Timestamp(NOW.toEpochSecond(), 0);
        UUID uuid = new UUID(1, transaction);
        directory.add(new Subvolume(
                HostPath.of("/" + name),
                Name.of(name),
                256 + transaction,
                uuid,
                null,
                readOnly,
                transaction,
                transaction,
                transaction,
                time,
                received ? new Subvolume.Receipt(uuid, 1, transaction, time) : null));
    }
}
