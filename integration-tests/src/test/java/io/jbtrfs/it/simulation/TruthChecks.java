package io.jbtrfs.it.simulation;

import java.io.IOException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Checks that success and health are reported only with a backup behind them, and are reported once all is calm. */
record TruthChecks(Model model, Journal journal) {
    void afterRun(ObservedRun run) {
        Machine machine = run.machine();
        if (!run.connections().allClosed()) {
            throw journal.breach(Rule.ENDS_CLEANLY, "an endpoint is still open");
        }
        for (Throwable failure : run.failures()) {
            if (!(failure instanceof IOException)) {
                Breach breach = journal.breach(Rule.ENDS_CLEANLY, failure.toString());
                breach.initCause(failure);
                throw breach;
            }
        }
        checkMountPoint(run);
        if (!run.succeeded()) {
            if (model.isCalmFor(machine)) {
                throw journal.breach(Rule.RECOVERS, "the run of " + machine + " still fails");
            }
        } else if (model.seesNoSnapshots(machine)) {
            if (!run.warned()) {
                throw journal.breach(Rule.WARNS, "the source is empty");
            }
        } else {
            machine.destinations().forEach(destination -> checkSuccess(run, destination));
        }
    }

    /** The claim is that of {@code status} or of a metric. */
    void afterClaim(Machine machine, Connections connections, String claim, boolean healthy) {
        journal.saw(healthy ? Journal.Result.HEALTHY : Journal.Result.UNHEALTHY);
        if (!healthy) {
            if (model.isCalmFor(machine)) {
                throw journal.breach(Rule.RECOVERS, claim + " of " + machine + " is still unhealthy");
            }
            return;
        }
        String healthyBut = claim + " of " + machine + " is healthy, but ";
        if (machine.lastRunFailed) {
            throw journal.breach(Rule.HEALTHY_MEANS_BACKED_UP, healthyBut + "the last run failed");
        }
        for (Destination destination : machine.destinations()) {
            for (String series : machine.latest.keySet()) {
                if ((model.setup.isRequired(destination) || model.setup.hasMaxAge())
                        && !hasFreshBackup(machine, connections, destination, series)) {
                    throw journal.breach(
                            Rule.HEALTHY_MEANS_BACKED_UP, healthyBut + destination + " has no fresh '" + series + "'");
                }
            }
        }
    }

    /** Whether a store can restore the newest snapshot of every series that the source has. */
    boolean isUpToDate(ObservedRun run, Store store) {
        return store != null
                && !model.seesNoSnapshots(run.machine())
                && run.machine().latest.values().stream().allMatch(version -> has(run, store, version));
    }

    private boolean has(ObservedRun run, Store store, long version) {
        // A series that stopped while the clock was behind has two newest snapshots: the last, and that with the last
        // name.
        Optional<Stamp> stopped = run.snapshotsAfter().stream()
                .filter(one -> one.version() == version)
                .map(World.Entry::stamp)
                .filter(stamp -> model.rootStopped && stamp.series().equals(World.ROOT))
                .findFirst();
        return model.on(store, run.machine()).stream()
                .filter(one -> one.version() == version
                        || stopped.filter(stamp -> stamp.precedes(one.stamp())).isPresent())
                .anyMatch(one -> model.isRestorable(store, one));
    }

    private void checkSuccess(ObservedRun run, Destination destination) {
        boolean expected =
                model.setup.isRequired(destination) || run.connections().reaches(destination);
        if (expected && !isUpToDate(run, model.storeAt(destination))) {
            throw journal.breach(
                    Rule.SUCCESS_MEANS_BACKED_UP,
                    "the run of " + run.machine() + " succeeded, but " + destination + " cannot restore its data");
        }
    }

    /** Without a record of the disk, nothing tells its mount point from a target that was always there. */
    private void checkMountPoint(ObservedRun run) {
        Machine machine = run.machine();
        boolean knowsDisk = machine.written.containsKey(Store.USB_A) || machine.written.containsKey(Store.USB_B);
        if (run.arrivedOn(Store.MOUNT_POINT, model).isEmpty()) {
            if (knowsDisk && model.usb == Store.MOUNT_POINT) {
                journal.saw(Journal.Result.MOUNT_POINT_AVOIDED);
            }
        } else if (knowsDisk) {
            throw journal.breach(Rule.MOUNT_POINT_GETS_NOTHING, "the backup went to the source's own filesystem");
        } else if (run.succeeded() && !run.warned()) {
            throw journal.breach(Rule.WARNS, "the backup went to the source's own filesystem");
        }
    }

    /** A target that is away is judged by what its disks held when they were last seen. */
    private boolean hasFreshBackup(Machine machine, Connections connections, Destination destination, String series) {
        boolean there = connections.reaches(destination);
        LocalDateTime now = model.clock(machine);
        Predicate<Stamp> fresh = stamp -> !model.setup.hasMaxAge()
                || !(stamp.time().isBefore(now.minus(Setup.MAX_AGE))
                        || stamp.time().isAfter(now.plusDays(1)));
        for (Store store : there ? List.of(model.storeAt(destination)) : destination.stores()) {
            for (Backup backup : there ? model.on(store, machine) : machine.lastSaw.getOrDefault(store, List.of())) {
                if (backup.stamp().series().equals(series)
                        && fresh.test(backup.stamp())
                        && (!there || model.isRestorable(store, backup))) {
                    return true;
                }
            }
        }
        return false;
    }
}
