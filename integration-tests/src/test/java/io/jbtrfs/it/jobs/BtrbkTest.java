package io.jbtrfs.it.jobs;

import static io.jbtrfs.it.jobs.Workspace.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares names, retention and imported jobs with btrbk's. */
@KernelTest
class BtrbkTest extends WorkspaceTest {
    /** Soon after new year, and in or just after the hours that daylight saving skips and repeats. */
    private static final List<ZonedDateTime> MOMENTS = Stream.of(
                    "2030-01-01T00:20+01:00[Europe/Berlin]",
                    "2030-03-31T03:10+02:00[Europe/Berlin]",
                    "2030-10-27T02:30+01:00[Europe/Berlin]",
                    "2031-01-09T17:45-05:00[America/New_York]",
                    "2030-11-04T05:00-05:00[America/New_York]",
                    "2030-04-08T12:00+10:30[Australia/Lord_Howe]",
                    "2030-09-09T09:00-03:00[America/Santiago]")
            .map(ZonedDateTime::parse)
            .toList();

    /** One run of btrbk judges all the sets of a moment, each in a directory of its own. */
    @Test
    void pruneDeletesWhatBtrbkDeletes(Lab lab) throws IOException {
        Map<ZonedDateTime, List<Long>> seeds = Soak.seeds(100, 1000)
                .boxed()
                .collect(Collectors.groupingBy(seed -> MOMENTS.get((int) (seed % MOMENTS.size()))));
        long deleted = 0;
        long kept = 0;
        for (ZonedDateTime now : seeds.keySet()) {
            try (Mount pool = lab.btrfs()) {
                Path live = Btrfs.create(pool.path().resolve("s"));
                Path config = pool.path().resolve("btrbk.conf");
                StringBuilder text = new StringBuilder();
                for (long seed : seeds.get(now)) {
                    text.append(fill(live, pool.directory("set" + seed), NameSet.random(seed, now)));
                }
                Files.writeString(config, text);
                List<String> byBtrbk = Btrbk.run(config, now, "--dry-run", "prune")
                        .out()
                        .lines()
                        .filter(line -> line.startsWith("--- /"))
                        .map(line -> line.substring(4))
                        .toList();
                for (long seed : seeds.get(now)) {
                    NameSet set = NameSet.random(seed, now);
                    Path directory = pool.path().resolve("set" + seed);
                    prune(directory, set, now);
                    List<String> expected = set.names().stream()
                            .filter(name ->
                                    !byBtrbk.contains(directory.resolve(name).toString()))
                            .toList();
                    assertThat(Trees.names(directory))
                            .as("seed %d at %s: %s", seed, now, set)
                            .containsExactlyInAnyOrderElementsOf(expected);
                    kept += expected.size();
                }
                deleted += byBtrbk.size();
            }
        }
        System.out.println("As btrbk does: deleted " + deleted + ", kept " + kept);
        assertThat(deleted + kept).isPositive();
    }

    @Test
    void aChainThatBtrbkBeganContinuesUnderJbtrfsAndThenUnderBtrbk() throws IOException {
        Path conf = Files.writeString(workspace.top.resolve("btrbk.conf"), workspace.expand("""
                snapshot_preserve_min latest
                target_preserve_min no
                target_preserve 3d
                incremental strict
                volume $TOP
                  snapshot_dir snapshots
                  subvolume ho*
                    target $NAS
                """));
        Files.write(workspace.home.resolve("big"), Data.noise(1, 1 << 20));
        ZonedDateTime start = Workspace.START.withZoneSameInstant(ZoneId.of("UTC"));
        Btrbk.run(conf, start, "--override=incremental=yes", "run");

        Outcome imported = Program.inProcess("import-btrbk", conf).check();
        assertThat(imported.err()).contains("line 4: incremental strict", "line 7: subvolume");
        workspace.configure(imported.out());
        for (int day = 1; day <= 2; day++) {
            assertThat(workspace.night(day).out()).contains(" B since " + Workspace.name(day - 1));
        }

        Files.writeString(workspace.home.resolve("diary"), "back again");
        assertThat(Btrbk.run(conf, start.plusDays(4), "run").out())
                .contains(">>> " + workspace.nas.resolve(Workspace.name(4)));
        assertThat(Trees.names(workspace.snapshots)).isEqualTo(names(4));
        assertThat(Trees.names(workspace.nas)).isEqualTo(names(1, 2, 4));
        Btrfs.assertReplica(workspace.snapshots.resolve(Workspace.name(4)), workspace.nas.resolve(Workspace.name(4)));
    }

    /** Takes the snapshots, and gives btrbk's configuration for them. */
    private static String fill(Path live, Path directory, NameSet set) throws IOException {
        try (Endpoint endpoint =
                EndpointFactory.open(new Location.Local(HostPath.of(directory.toString())), ConnectOptions.DEFAULT)) {
            for (String name : set.names()) {
                endpoint.snapshots().orElseThrow().takeSnapshot(HostPath.of(live.toString()), Name.of(name));
            }
        }
        return """
                subvolume %s
                  snapshot_dir %s
                  snapshot_preserve %s
                  snapshot_preserve_min %s
                  preserve_day_of_week %s
                  preserve_hour_of_day %d
                """.formatted(live, directory, set.keep(), set.keepMin(), set.weekStart(), set.dayStart());
    }

    private static void prune(Path directory, NameSet set, ZonedDateTime now) throws IOException {
        Program.inProcess(
                        List.of("prune", "-q", directory, "--now", now),
                        List.of("--keep", set.keep(), "--keep-min", set.keepMin()),
                        List.of("--week-starts", set.weekStart(), "--day-starts", set.dayStart()))
                .check();
    }
}
