package io.jbtrfs.it.simulation;

import java.io.IOException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Keeps track of what is restorable where, whose it is, and which troubles there are. It learns from the world and from
 * the events, and never from the product.
 */
final class Model {
    private static final LocalDateTime START = LocalDateTime.parse("2040-01-02T03:00");

    final Setup setup;
    final List<Machine> machines = new ArrayList<>();
    final Set<Long> unreadableVersions = new HashSet<>();

    int night;
    int pausedDays;

    /** The last night on which a clock was set, or seemed to have been. */
    int clockChanged = Integer.MIN_VALUE / 2;

    /** How many nights in a row, up to this one, have had no event and no trouble. */
    int calmNights;

    /** Where the USB path leads, or null. */
    Store usb = Store.USB_A;

    Store full;
    Store stopped;
    Destination down;
    Destination refusing;
    boolean archiveLocked;
    boolean sourceEmptied;
    boolean rootStopped;

    private final World world;
    private final Map<Store, List<Backup>> backups = new EnumMap<>(Store.class);

    Model(Setup setup, World world) {
        this.setup = setup;
        this.world = world;
        Store.BACKUPS.forEach(store -> backups.put(store, new ArrayList<>()));
    }

    Machine first() {
        return machines.getFirst();
    }

    /** Each night is a little later in the day, so that a clock which goes back repeats no name. */
    LocalDateTime trueTime(Machine machine) {
        return START.plusDays(night + pausedDays)
                .plusMinutes(2L * night + (machine.isFirst() ? 0 : setup.secondAfter()));
    }

    LocalDateTime clock(Machine machine) {
        return trueTime(machine).plusDays(machine.clockErrorDays);
    }

    /** Where a target's path leads now, or null. */
    Store storeAt(Destination destination) {
        return destination == Destination.USB ? usb : destination.stores().getFirst();
    }

    boolean seesNoSnapshots(Machine machine) {
        return sourceEmptied && machine.isFirst();
    }

    /** In the order of their arrival. */
    List<Backup> on(Store store) {
        return List.copyOf(backups.get(store));
    }

    List<Backup> on(Store store, Machine owner) {
        return backups.get(store).stream().filter(one -> one.belongsTo(owner)).toList();
    }

    /** Damage that nobody could have noticed yet does not count. */
    boolean isRestorable(Store store, Backup backup) {
        return isWhole(store, backup, link -> link.entry.intact() || !link.damageIsEvident);
    }

    /** Whether every entry of its chain is there, in whatever condition. */
    boolean hasItsChain(Store store, Backup backup) {
        return isWhole(store, backup, _ -> true);
    }

    private boolean isWhole(Store store, Backup backup, Predicate<Backup> sound) {
        String needs = backup.entry.needs();
        return sound.test(backup)
                && (needs == null
                        || backups.get(store).stream()
                                .anyMatch(parent -> parent.name().equals(needs) && isWhole(store, parent, sound)));
    }

    /** The backups on a store that a source still has the snapshots of. */
    List<Backup> shared(Store store, List<World.Entry> snapshots) {
        return backups.get(store).stream()
                .filter(one -> snapshots.stream().anyMatch(snapshot -> snapshot.version() == one.version()))
                .toList();
    }

    boolean hasAnotherUnderSameName(Store store, List<World.Entry> snapshots) {
        return backups.get(store).stream()
                .anyMatch(one -> snapshots.stream()
                        .anyMatch(
                                snapshot -> snapshot.name().equals(one.name()) && snapshot.version() != one.version()));
    }

    /** A month without a run, or without a snapshot, looks like a clock that has jumped. */
    void noteSilence(Machine machine, List<World.Entry> snapshots) {
        LocalDateTime now = clock(machine);
        LocalDateTime lastSign = machine.lastRun != null
                ? machine.lastRun
                : snapshots.stream()
                        .map(one -> one.stamp().time())
                        .filter(now::isAfter)
                        .max(Comparator.naturalOrder())
                        .orElse(now);
        if (lastSign.plusDays(30).isBefore(now)) {
            clockChanged = night;
        }
        machine.lastRun = now;
    }

    /** Whether nothing stands in the way of a machine's runs, nor was there any event last night. */
    boolean isCalmFor(Machine machine) {
        return calmNights >= 2 && !machine.metOldTrouble;
    }

    /** Looks at a store again, and returns what has gone from it. Whatever is new there was sent by the machine. */
    List<Backup> look(Store store, Machine sender) throws IOException {
        Map<String, World.Entry> found = new LinkedHashMap<>();
        world.contents(store).forEach(entry -> found.put(entry.name(), entry));
        List<Backup> gone = new ArrayList<>();
        for (Backup known : backups.get(store)) {
            World.Entry entry = found.get(known.name());
            if (entry == null || entry.version() != known.version()) {
                gone.add(known);
            } else {
                known.entry = found.remove(known.name());
            }
        }
        backups.get(store).removeAll(gone);
        for (World.Entry entry : found.values()) {
            Backup arrived = new Backup(sender, entry);
            arrived.passedOver = backups.get(store).stream()
                    .anyMatch(one -> one.sender.equals(sender)
                            && one.stamp().series().equals(entry.stamp().series())
                            && one.version() > entry.version());
            backups.get(store).add(arrived);
        }
        return gone;
    }

    void stateLost(Machine machine) {
        machine.written.clear();
        machine.lastRun = null;
        machine.lastRunFailed = false;
        machine.jumpIsEvident = false;
        backups.values().stream()
                .flatMap(List::stream)
                .filter(one -> one.sender.equals(machine))
                .forEach(one -> {
                    one.forgotten = true;
                    one.cutOff |= one.passedOver;
                });
    }

    /**
     * Notes what a machine may take for its own as it starts a run: the replicas of its snapshots and, where a clone
     * shares its lineage and no state says otherwise, all that came before but the newest.
     */
    void beforeRun(Machine machine, List<World.Entry> snapshots) {
        snapshots.forEach(one -> machine.inherited.add(one.version()));
        for (Store store : Store.BACKUPS) {
            List<Backup> all = backups.get(store);
            if (setup.second() == Setup.Second.CLONE && !machine.written.containsKey(store) && !all.isEmpty()) {
                all.subList(0, all.size() - 1).forEach(one -> machine.inherited.add(one.version()));
            }
        }
    }

    /**
     * Notes that a machine has added to a store. What it had there before is found again if its source led back to the
     * last of it, and is cut off if the new replicas could not build on any of it.
     */
    void wrote(Machine machine, Store store, List<Backup> earlier, List<World.Entry> snapshots) {
        for (String series : setup.series()) {
            List<Backup> own = earlier.stream()
                    .filter(one ->
                            one.sender.equals(machine) && one.stamp().series().equals(series))
                    .toList();
            List<Backup> bases = own.stream()
                    .filter(one -> snapshots.stream().anyMatch(snapshot -> snapshot.version() == one.version()))
                    .toList();
            if (own.isEmpty()) {
                continue;
            }
            Backup last = own.getLast();
            if (!last.cutOff && Objects.equals(last.version(), machine.restoredInPlace)) {
                own.forEach(one -> one.forgotten &= one.cutOff);
            }
            if (bases.isEmpty() || bases.getLast().cutOff) {
                own.forEach(one -> one.cutOff = true);
            } else if (!bases.contains(last)) {
                // After a restore from an older replica, the newest may be that of a machine which lives on.
                last.cutOff = true;
                own.subList(own.indexOf(bases.getLast()) + 1, own.size()).forEach(one -> one.passedOver = true);
            }
        }
    }
}
