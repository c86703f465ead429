package io.jbtrfs.it.simulation;

import java.time.Duration;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;

/** Checks that a run had proof for all that it deleted, and that once all is calm it deletes what it should. */
record DeletionChecks(Model model, Journal journal, TruthChecks truth) {
    /** The snapshots that a source may keep for disks that are away, and for transfers to them that did not finish. */
    private static final int KEPT_FOR_ABSENT_DISKS = 4;

    void afterRun(ObservedRun run) {
        for (Destination destination : Destination.values()) {
            for (Store store : destination.stores()) {
                run.deletedFrom(store, model).forEach(backup -> checkDeletion(run, destination, store, backup));
                checkBases(run, store);
            }
        }
        run.deletedSnapshots().forEach(snapshot -> checkDeletion(run, snapshot));
        // A clock that seems to have jumped puts pruning off for a week.
        if (model.isCalmFor(run.machine()) && model.night - model.clockChanged > 8) {
            run.machine().destinations().forEach(destination -> checkPruned(run.machine(), destination));
            checkSourcePruned(run);
        }
    }

    private void checkDeletion(ObservedRun run, Destination destination, Store store, Backup backup) {
        Machine machine = run.machine();
        String deleted = machine + " deleted " + backup.name() + " from " + store;
        if (!backup.belongsTo(machine)) {
            throw journal.breach(Rule.DELETES_ONLY_ITS_OWN, deleted + ", which " + backup.sender + " had sent");
        }
        boolean wentWell = truth.isUpToDate(run, store) && !run.connections().deletedAfterFailure(destination);
        if (!wentWell && (store != model.full || model.seesNoSnapshots(machine))) {
            throw journal.breach(Rule.DELETES_ONLY_AFTER_SUCCESS, deleted);
        }
        // A damaged replica is no reason to drop a sound one.
        boolean sound = backup.entry.intact() && backup.entry.needs() == null;
        List<Stamp> staying = model.on(store, machine).stream()
                .filter(one -> !sound || model.isRestorable(store, one))
                .map(Backup::stamp)
                .toList();
        if (!mayDrop(machine, backup.stamp(), model.setup.days().get(destination), staying)) {
            throw journal.breach(Rule.DELETES_ONLY_BY_POLICY, deleted);
        }
        journal.saw(store == Store.ARCHIVE ? Journal.Result.ARCHIVE_PRUNED : Journal.Result.DISK_PRUNED);
        if (!wentWell) {
            journal.saw(Journal.Result.PRUNED_WHILE_FULL);
        }
        if (backup.forgotten) {
            journal.saw(Journal.Result.PRUNED_WITHOUT_STATE);
        }
    }

    private void checkDeletion(ObservedRun run, World.Entry snapshot) {
        Machine machine = run.machine();
        String deleted = machine + " deleted its snapshot " + snapshot.name();
        List<Stamp> staying =
                run.snapshotsAfter().stream().map(World.Entry::stamp).toList();
        if (!model.setup.ownSnapshots() || !mayDrop(machine, snapshot.stamp(), model.setup.sourceDays(), staying)) {
            throw journal.breach(Rule.DELETES_ONLY_BY_POLICY, deleted);
        }
        for (Destination destination : machine.destinations()) {
            if (run.connections().transferFailed(destination)
                    && !run.connections().wasCut(destination)
                    && model.storeAt(destination) != model.full
                    && !model.unreadableVersions.contains(snapshot.version())
                    && Store.BACKUPS.stream()
                            .noneMatch(store -> model.hasAnotherUnderSameName(store, List.of(snapshot)))) {
                throw journal.breach(
                        Rule.DELETES_ONLY_AFTER_SUCCESS, deleted + " after a failed transfer to " + destination);
            }
        }
        journal.saw(Journal.Result.SOURCE_PRUNED);
    }

    /** Where the state shows that the clock has jumped by months, the true time counts as well. */
    private boolean mayDrop(Machine machine, Stamp stamp, int days, List<Stamp> staying) {
        LocalDateTime trueTime = model.trueTime(machine);
        return drops(stamp, days, staying, model.clock(machine))
                && (!machine.jumpIsEvident || stamp.time().isAfter(trueTime) || drops(stamp, days, staying, trueTime));
    }

    /** The policy keeps the latest, the first of each of so many days before today, and whatever is yet to come. */
    private static boolean drops(Stamp stamp, int days, List<Stamp> staying, LocalDateTime now) {
        return staying.stream().anyMatch(stamp::precedes)
                && stamp.time().isBefore(now.plusHours(1))
                && (days == 0
                        || stamp.daysOld(now) > days
                        || staying.stream().anyMatch(other -> other.precedesOnItsDay(stamp)));
    }

    private void checkBases(ObservedRun run, Store store) {
        for (Backup backup : model.on(store)) {
            if (!model.hasItsChain(store, backup)) {
                throw journal.breach(Rule.KEEPS_WHAT_IS_BUILT_ON, backup.name() + " on " + store + " lost its parent");
            }
        }
        // A disk that is away is waited for only so long, and only by a machine that remembers it.
        Machine machine = run.machine();
        LocalDateTime written = machine.written.get(store);
        if (written == null
                || store == Store.MOUNT_POINT
                || Duration.between(written, model.clock(machine)).abs().toDays() >= 90) {
            return;
        }
        Optional<Backup> base = run.before().get(store).reversed().stream()
                .filter(one -> one.sender.equals(machine))
                .findFirst()
                .filter(one -> machine.lastSaw.getOrDefault(store, List.of()).contains(one))
                // A run cannot know what was deleted by hand from a disk that it has not seen since.
                .filter(_ -> run.before().get(store).containsAll(machine.lastSaw.get(store)))
                .filter(one -> model.on(store).stream().allMatch(other -> model.isRestorable(store, other)))
                .filter(one ->
                        run.snapshotsBefore().stream().anyMatch(snapshot -> snapshot.version() == one.version()));
        if (base.isPresent() && model.shared(store, run.snapshotsAfter()).isEmpty()) {
            throw journal.breach(
                    Rule.KEEPS_WHAT_IS_BUILT_ON,
                    machine + " no longer shares " + base.get().name() + ", or any other, with " + store);
        }
    }

    private void checkPruned(Machine machine, Destination destination) {
        Store store = model.storeAt(destination);
        List<Backup> all = model.on(store);
        boolean hasClone = model.setup.second() == Setup.Second.CLONE && model.machines.size() > 1;
        for (Backup backup : all) {
            if (backup.stamp().daysOld(model.clock(machine))
                    <= model.setup.days().get(destination)) {
                continue;
            }
            if (!backup.belongsTo(machine)) {
                journal.saw(Journal.Result.KEPT_ANOTHER_MACHINES);
            }
            boolean knowable = !backup.forgotten || !(backup.cutOff || hasClone);
            boolean needed = all.stream().anyMatch(other -> backup.name().equals(other.entry.needs()));
            // A broken chain is left to its owner, who may have another copy of the damaged file.
            if (backup.sender.equals(machine) && knowable && !needed && model.isRestorable(store, backup)) {
                throw journal.breach(Rule.PRUNES, machine + " still keeps " + backup.name() + " on " + store);
            }
        }
    }

    private void checkSourcePruned(ObservedRun run) {
        List<String> dropped = run.snapshotsAfter().stream()
                .filter(one -> one.stamp().daysOld(model.clock(run.machine())) > model.setup.sourceDays())
                .map(World.Entry::name)
                .toList();
        if (model.setup.ownSnapshots() && dropped.size() > KEPT_FOR_ABSENT_DISKS) {
            throw journal.breach(Rule.PRUNES, run.machine() + " still keeps the snapshots " + dropped);
        }
    }
}
