package io.jbtrfs.it.simulation;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.EndpointOpener;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.run.Run;
import io.jbtrfs.jobs.run.RunListener;
import io.jbtrfs.jobs.status.Metrics;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/** Runs the real jobs night after night in a world where seeded events happen, and checks each {@link Rule}. */
final class Simulation {
    private static final Pattern HEALTHY_METRIC = Pattern.compile("(?m)^jbtrfs_job_healthy\\{.*} (\\S+)$");

    private final World world;
    private final Model model;
    private final Journal journal;
    private final Events events;
    private final TruthChecks truth;
    private final DeletionChecks deletions;
    private final UnaryOperator<EndpointOpener> disguise;
    private final Map<Machine, Configuration> configurations = new HashMap<>();

    /**
     * Prepares the nights of one seed.
     *
     * @param directory an empty one, for the state files
     * @param disguise changes what the product is told, to put a {@link PastFault} back
     * @param counts where each event and result is counted
     */
    Simulation(
            long seed,
            World world,
            Path directory,
            UnaryOperator<EndpointOpener> disguise,
            Map<Enum<?>, Integer> counts) {
        RandomGenerator random = new SplittableRandom(seed);
        this.world = world;
        this.disguise = disguise;
        this.model = new Model(Setup.of(seed, random), world);
        this.journal = new Journal(seed, model, counts);
        this.events = new Events(world, model, journal, random, directory);
        this.truth = new TruthChecks(model, journal);
        this.deletions = new DeletionChecks(model, journal, truth);
    }

    /** Throws a {@link Breach} at the first rule that is broken. */
    void run(int nights) throws IOException {
        events.beforeTheFirstNight();
        for (; model.night < nights; model.night++) {
            boolean eventful = events.beforeNight(nights - model.night);
            for (Machine machine : model.setup.secondAfter() < 0 ? model.machines.reversed() : model.machines) {
                events.work(machine);
                if (eventful || machine.timerOff) {
                    askStatus(machine);
                }
                if (!machine.timerOff) {
                    runJob(machine);
                    askStatus(machine);
                }
                machine.interruption = null;
            }
        }
    }

    private void runJob(Machine machine) throws IOException {
        ObservedRun run = observeRun(machine);
        Connections connections = run.connections();
        journal.note(summary(run));
        journal.saw(
                connections.killed()
                        ? Journal.Result.RUN_KILLED
                        : run.succeeded() ? Journal.Result.RUN_SUCCEEDED : Journal.Result.RUN_FAILED);
        // A run that is to verify the archive cannot succeed by not looking.
        boolean verified = connections.readArchive() || (run.succeeded() && model.setup.verifiesArchive());
        if (verified && !model.archiveLocked && !model.seesNoSnapshots(machine)) {
            noticeRot();
        }
        truth.afterRun(run);
        deletions.afterRun(run);
        remember(run);
        if (!connections.killed()) {
            truth.afterClaim(
                    machine, connections, "the metrics file", saysHealthy(Files.readString(machine.metricsFile)));
        }
    }

    private ObservedRun observeRun(Machine machine) throws IOException {
        List<World.Entry> snapshots = world.contents(machine.source);
        model.beforeRun(machine, snapshots);
        model.noteSilence(machine, snapshots);
        Map<Store, List<Backup>> before = new EnumMap<>(Store.class);
        Store.BACKUPS.forEach(store -> before.put(store, model.on(store)));
        Connections connections = new Connections(world, model, machine, machine.interruption);
        Configuration configuration = configurationOf(machine);
        Collector heard = new Collector(new ConcurrentLinkedQueue<>());
        machine.metOldTrouble = machine.destinations().stream()
                .map(model::storeAt)
                .anyMatch(store -> store != null && model.hasAnotherUnderSameName(store, snapshots));
        int unread = machine.unreadTransfers.size();
        boolean succeeded;
        try {
            succeeded = new Run(configuration, disguise.apply(connections), now(machine), heard)
                    .execute(configuration.jobs())
                    .wentWell();
        } catch (Connections.Killed _) {
            succeeded = false;
        }
        machine.metOldTrouble |= machine.unreadTransfers.size() > unread;
        if (connections.killed()) {
            connections.finishKill();
        }
        for (Store store : Store.BACKUPS) {
            model.look(store, machine);
        }
        return new ObservedRun(
                machine,
                succeeded && !connections.killed(),
                List.copyOf(heard.events()),
                connections,
                snapshots,
                world.contents(machine.source),
                before);
    }

    private void noticeRot() {
        for (Backup backup : model.on(Store.ARCHIVE)) {
            if (!backup.entry.intact() && !backup.damageIsEvident) {
                backup.damageIsEvident = true;
                journal.saw(Journal.Result.ROT_FOUND);
            }
        }
    }

    private void remember(ObservedRun run) {
        Machine machine = run.machine();
        Connections connections = run.connections();
        // A run that is killed before it does anything leaves no trace.
        if (!connections.killed() || connections.begun()) {
            machine.lastRunFailed = !run.succeeded();
        }
        for (Destination destination : machine.destinations()) {
            Store store = model.storeAt(destination);
            if (store == null || destination == model.down) {
                continue;
            }
            boolean disturbed = connections.killed() || connections.wasCut(destination);
            if (!run.arrivedOn(store, model).isEmpty()) {
                model.wrote(machine, store, run.before().get(store), run.snapshotsBefore());
                if (!disturbed) {
                    machine.written.put(store, model.clock(machine));
                }
            }
            if (machine.clockErrorDays < 0) {
                // The product dates its record of a disk by the clock that it has.
                machine.written.computeIfPresent(store, (_, _) -> model.clock(machine));
            }
            List<Backup> seen = new ArrayList<>(disturbed ? machine.lastSaw.getOrDefault(store, List.of()) : List.of());
            model.on(store, machine).stream()
                    .filter(one -> model.isRestorable(store, one))
                    .forEach(seen::add);
            machine.lastSaw.put(store, seen);
        }
    }

    private void askStatus(Machine machine) throws IOException {
        Configuration configuration = configurationOf(machine);
        Connections connections = new Connections(world, model, machine, null);
        model.beforeRun(machine, world.contents(machine.source));
        Status status = Status.read(configuration, configuration.jobs(), disguise.apply(connections), now(machine));
        if (saysHealthy(Metrics.text(status)) != status.isHealthy()) {
            throw journal.breach(Rule.HEALTHY_MEANS_BACKED_UP, "the status of " + machine + " and its metric differ");
        }
        truth.afterClaim(machine, connections, "the status", status.isHealthy());
    }

    private Configuration configurationOf(Machine machine) throws IOException {
        if (!configurations.containsKey(machine)) {
            String text = model.setup.jobsFile(world, machine);
            configurations.put(machine, Configuration.parse(HostPath.of("/jobs.toml"), text, HostPath.of("/unused")));
        }
        return configurations.get(machine);
    }

    private ZonedDateTime now(Machine machine) {
        return model.clock(machine).atZone(ZoneOffset.UTC);
    }

    private static boolean saysHealthy(String metrics) {
        return HEALTHY_METRIC
                .matcher(metrics)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1)
                .equals("1");
    }

    private String summary(ObservedRun run) {
        String result = run.connections().killed() ? "is killed" : run.succeeded() ? "succeeds" : "fails";
        StringBuilder line = new StringBuilder("  " + run.machine() + " " + result + ";");
        run.snapshotsAfter().stream()
                .filter(one -> !run.snapshotsBefore().contains(one))
                .forEach(one -> line.append(" +").append(one.name()));
        run.deletedSnapshots().forEach(one -> line.append(" -").append(one.name()));
        for (Store store : Store.BACKUPS) {
            StringBuilder changes = new StringBuilder();
            run.arrivedOn(store, model).forEach(one -> changes.append(" +").append(one.name()));
            run.deletedFrom(store, model).forEach(one -> changes.append(" -").append(one.name()));
            line.append(changes.isEmpty() ? "" : " " + store + changes);
        }
        run.failures().forEach(failure -> line.append("\n        ").append(failure.getMessage()));
        return line.toString();
    }

    private record Collector(Queue<RunEvent> events) implements RunListener {
        @Override
        public void on(Job job, Location location, RunEvent event) {
            on(event);
        }

        @Override
        public void on(RunEvent event) {
            events.add(event);
        }
    }
}
