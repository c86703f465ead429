package io.jbtrfs.it.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Soak;
import io.jbtrfs.it.fixture.Trees;
import io.jbtrfs.it.jobs.FaultyEndpoint.Fault;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.run.Run;
import io.jbtrfs.jobs.run.RunListener;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.replication.PlannedTransfer;
import io.jbtrfs.replication.ReplicationListener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Runs many nights on real filesystems, with the clock passed in and targets that keep failing. */
@KernelTest
class FourHundredNightsTest extends WorkspaceTest {
    private static final int NIGHTS = Soak.count(100, 400);
    private static final ZonedDateTime FIRST = ZonedDateTime.parse("2035-06-01T03:00+02:00[Europe/Berlin]");

    private final Map<Path, SortedSet<String>> everHeld = new HashMap<>();
    private final Map<Path, Fault> faults = new HashMap<>();
    private final Map<Fault, Integer> faultyNights = new EnumMap<>(Fault.class);
    private final List<String> fullSends = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();
    private int nightsWithPartials;

    @Test
    void neverLosesTheParentAndEndsWithWhatThePolicySays() throws IOException {
        long seed = Long.getLong("jbtrfs.seed", 1);
        Random random = new Random(seed);
        // The second target's policy is so short that only the safety rules keep a parent alive.
        workspace.configure(Workspace.JOB + "keep = '2d'\nretries = 0\n" + Workspace.NAS + "keep = '7d 4w 6m *y'\n"
                + Workspace.USB + Workspace.LATEST + "optional = true\n");
        Configuration configuration =
                Configuration.read(HostPath.of(workspace.config.toString()), HostPath.of("/unused"));
        for (int night = 0; night < NIGHTS; night++) {
            boolean calm = night == 0 || night >= NIGHTS - 2;
            for (Path target : List.of(workspace.nas, workspace.usb)) {
                faults.put(target, calm ? Fault.NONE : nextFault(faults.get(target), random));
                faultyNights.merge(faults.get(target), 1, Integer::sum);
            }
            boolean large = night % 10 == 0 || (nightsWithPartials == 0 && faults.containsValue(Fault.CUT));
            Files.write(workspace.home.resolve("file" + night % 5), Data.noise(night, large ? 3 << 20 : 100));
            String when = "seed " + seed + ", night " + night + ", " + faults;
            failures.clear();
            List<String> earlier = Trees.names(workspace.snapshots);
            boolean wentWell = run(configuration, FIRST.plusDays(night));
            assertThat(wentWell).as(when).isEqualTo(failures.isEmpty());
            assertThat(failures)
                    .as(when)
                    .allMatch(message -> message.matches(".*(no route|link dropped|No space left).*"));
            if (faults.containsValue(Fault.CUT) || faults.containsValue(Fault.CUT_AFTER_PUBLISHING)) {
                assertThat(Trees.names(workspace.snapshots)).as(when).containsAll(earlier);
            } else {
                assertThat(Trees.names(workspace.snapshots)).as(when).hasSizeLessThanOrEqualTo(7);
            }
            for (Path target : List.of(workspace.nas, workspace.usb)) {
                afterNight(target, FIRST.plusDays(night), when);
            }
        }
        assertThat(fullSends).as("seed %d", seed).containsExactly(name(FIRST), name(FIRST));
        assertThat(faultyNights).containsOnlyKeys(Fault.values());
        assertThat(nightsWithPartials).isPositive();
        System.out.println("Nights by fault, over both targets: " + faultyNights + "; with a partial transfer: "
                + nightsWithPartials);

        ZonedDateTime last = FIRST.plusDays(NIGHTS - 1);
        assertThat(Trees.names(workspace.snapshots))
                .containsExactly(name(last.minusDays(2)), name(last.minusDays(1)), name(last));
        assertThat(Trees.names(workspace.usb)).containsExactly(name(last));
        assertThat(Trees.names(workspace.nas)).isEqualTo(keptByBtrbk(everHeld.get(workspace.nas), "7d 4w 6m *y", last));
        Trees.assertSame(workspace.home, workspace.nas.resolve(name(last)));
        Trees.assertSame(workspace.home, workspace.usb.resolve(name(last)));
    }

    /** Trouble comes in spells. */
    private static Fault nextFault(Fault yesterday, Random random) {
        if (random.nextInt(100) < (yesterday == Fault.AWAY ? 85 : 50)) {
            return yesterday;
        }
        return random.nextBoolean() ? Fault.NONE : List.of(Fault.values()).get(random.nextInt(Fault.values().length));
    }

    private boolean run(Configuration configuration, ZonedDateTime now) throws IOException {
        Map<String, FaultyEndpoint> links = new HashMap<>();
        faults.forEach((target, fault) -> links.put(target.toString(), new FaultyEndpoint(fault)));
        EndpointOpener endpoints =
                (location, options) -> links.getOrDefault(location.toString(), new FaultyEndpoint(Fault.NONE))
                        .open(location, options);
        return new Run(configuration, endpoints, now, new Recorder())
                .execute(configuration.jobs())
                .wentWell();
    }

    private void afterNight(Path target, ZonedDateTime now, String when) throws IOException {
        List<String> held = Trees.names(target);
        nightsWithPartials += held.stream().anyMatch(name -> name.startsWith(".")) ? 1 : 0;
        everHeld.computeIfAbsent(target, _ -> new TreeSet<>())
                .addAll(held.stream().filter(name -> !name.startsWith(".")).toList());
        assertThat(Trees.names(workspace.snapshots))
                .as("%s: the newest on %s", when, target)
                .contains(held.getLast());
        if (faults.get(target) == Fault.NONE) {
            assertThat(held).as(when).endsWith(name(now));
        }
    }

    /** What btrbk leaves of all the replicas that ever arrived. */
    private List<String> keptByBtrbk(Collection<String> names, String policy, ZonedDateTime now) throws IOException {
        Path all = Files.createDirectory(workspace.top.resolve("all"));
        Path empty = Btrfs.create(workspace.top.resolve("empty"));
        Program.shell(all, "for name in \"${@:2}\"; do btrfs -q subvolume snapshot -r \"$1\" $name; done", empty, names)
                .check();
        Path conf = Files.writeString(workspace.top.resolve("btrbk.conf"), """
                snapshot_preserve_min latest
                snapshot_preserve %s
                snapshot_dir %s
                subvolume %s
                  snapshot_name home
                """.formatted(policy, all, empty));
        String plan = Btrbk.run(conf, now, "--dry-run", "prune").out();
        return names.stream()
                .filter(name -> !plan.contains("--- " + all.resolve(name)))
                .toList();
    }

    private static String name(ZonedDateTime night) {
        return "home." + DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmm").format(night);
    }

    private final class Recorder implements RunListener {
        @Override
        public void on(Job job, Location location, RunEvent event) {
            on(event);
        }

        @Override
        public void on(RunEvent event) {
            if (event instanceof RunEvent.Failure(Throwable cause)) {
                failures.add(cause.getMessage());
            }
        }

        @Override
        public ReplicationListener transfersBegin(Job job, Target target) {
            return new ReplicationListener() {
                @Override
                public void started(PlannedTransfer step) {
                    if (step.parent() == null) {
                        fullSends.add(step.name().toString());
                    }
                }
            };
        }
    }
}
