package io.jbtrfs.it.simulation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/** Makes seeded events happen, to the world and to the model alike. Troubled and calm spells take turns. */
final class Events {
    private static final int CALM_AT_THE_END = 3;

    private interface Repair {
        void run() throws IOException;
    }

    private record Trouble(int endsOn, Repair repair) {}

    private final World world;
    private final Model model;
    private final Journal journal;
    private final RandomGenerator random;
    private final Path directory;
    private final Map<Event, Trouble> troubles = new EnumMap<>(Event.class);
    private final List<Event> toCome = new ArrayList<>();
    private Store lastUsb = Store.USB_A;
    private long versions;
    private boolean calm = true;
    private int spellEndsOn;

    Events(World world, Model model, Journal journal, RandomGenerator random, Path directory) {
        this.world = world;
        this.model = model;
        this.journal = journal;
        this.random = random;
        this.directory = directory;
        this.spellEndsOn = random.nextInt(3);
    }

    void beforeTheFirstNight() throws IOException {
        model.machines.add(new Machine(Store.FIRST_SOURCE, directory));
        if (model.setup.takeover()) {
            journal.happened(Event.TAKEOVER, leaveThinnedChain());
        }
    }

    /** Ends the troubles whose time is up and starts others. True if anything happened. */
    boolean beforeNight(int nightsLeft) throws IOException {
        if (model.night >= spellEndsOn) {
            calm = !calm;
            spellEndsOn = model.night + (calm ? random.nextInt(2, 4) : random.nextInt(3, 10));
        }
        calm |= nightsLeft <= CALM_AT_THE_END;
        model.calmNights = calm ? model.calmNights + 1 : 0;
        for (Event event : List.copyOf(troubles.keySet())) {
            if (calm || troubles.get(event).endsOn() <= model.night) {
                troubles.remove(event).repair().run();
                journal.note(event + " is over");
            }
        }
        boolean any = false;
        for (int count = calm ? 0 : random.nextInt(4); count > 0; count--) {
            Event event = nextEvent();
            String detail = troubles.containsKey(event) ? null : start(event, pick(model.machines));
            if (detail != null) {
                journal.happened(event, detail);
                any = true;
            }
        }
        return any;
    }

    /** Does a day's work on a machine, with the snapshots that another tool takes and prunes there. */
    void work(Machine machine) throws IOException {
        for (String series : model.setup.series()) {
            if (model.seesNoSnapshots(machine) || (series.equals(World.ROOT) && model.rootStopped)) {
                continue;
            }
            write(machine, series);
            if (!model.setup.ownSnapshots()) {
                world.snapshot(machine.source, series, Stamp.name(series, model.clock(machine)));
                List<World.Entry> newestFirst = world.contents(machine.source).stream()
                        .filter(one -> one.stamp().series().equals(series))
                        .sorted(Comparator.comparingLong(World.Entry::version).reversed())
                        .toList();
                remove(machine.source, newestFirst.stream().skip(3).toList());
            }
        }
    }

    private void write(Machine machine, String series) throws IOException {
        boolean badSector = machine.hasBadSector && series.equals(World.HOME);
        world.write(machine.source, series, ++versions, badSector);
        machine.latest.put(series, versions);
        if (badSector) {
            model.unreadableVersions.add(versions);
        }
    }

    /** Every kind has its turn before any comes again, so that few nights see many kinds. */
    private Event nextEvent() {
        if (toCome.isEmpty()) {
            toCome.addAll(List.of(Event.values()));
            Collections.shuffle(toCome, random);
        }
        return toCome.removeLast();
    }

    /** Returns the particulars, or null if it cannot happen now. */
    private String start(Event event, Machine machine) throws IOException {
        boolean ownSnapshots = model.setup.ownSnapshots();
        return switch (event) {
            case TAKEOVER -> null;
            case UNPLUGGED -> unplug(event, null);
            case BARE_MOUNT_POINT -> unplug(event, Store.MOUNT_POINT);
            case DISK_SWAPPED -> swap();
            case DISK_FULL -> fill(pick(List.of(Store.NAS, lastUsb, Store.ARCHIVE)));
            case DISK_STOPS_WRITING -> stop(pick(List.of(Store.NAS, lastUsb)));
            case HOST_DOWN -> {
                model.down = pick(machine.destinations());
                yield lasting(event, model.down, () -> model.down = null);
            }
            case RECEIVE_REFUSED -> {
                model.refusing = pick(machine.destinations());
                yield lasting(event, model.refusing, () -> model.refusing = null);
            }
            case LINK_CUT -> interrupt(machine, false, pick(machine.destinations()));
            case KILL -> interrupt(machine, true, random.nextInt(3) == 0 ? null : pick(machine.destinations()));
            case TIMER_OFF -> {
                machine.timerOff = true;
                yield lasting(event, machine, () -> machine.timerOff = false);
            }
            case LONG_PAUSE -> pause(pick(List.of(3, 10, 45)));
            case CLOCK_AHEAD -> setClock(event, machine, pick(List.of(3, 20, 400)));
            case CLOCK_BEHIND -> setClock(event, machine, -pick(List.of(1, 3, 400)));
            case BAD_SECTOR -> {
                machine.hasBadSector = true;
                yield lasting(event, machine, () -> machine.hasBadSector = false);
            }
            case RESTORE, RESTORE_IN_PLACE -> ownSnapshots ? restore(machine, event == Event.RESTORE_IN_PLACE) : null;
            case ROLLBACK -> ownSnapshots ? rollBack(machine) : null;
            case SNAPSHOTS_DELETED -> {
                if (ownSnapshots) {
                    remove(machine.source, world.contents(machine.source));
                }
                yield ownSnapshots ? machine.toString() : null;
            }
            case REPLICAS_DELETED -> deleteReplicas(pick(List.of(Store.NAS, lastUsb)));
            case STATE_LOST -> machine + loseState(machine);
            case SECOND_MACHINE -> join(Setup.Second.INDEPENDENT);
            case CLONE -> join(Setup.Second.CLONE);
            case ARCHIVE_ROTS, ARCHIVE_TRUNCATED -> damage(event == Event.ARCHIVE_TRUNCATED);
            case ARCHIVE_LOCKED -> {
                setLocked(true);
                yield lasting(event, Store.ARCHIVE, () -> setLocked(false));
            }
            case SOURCE_EMPTIED -> {
                if (!ownSnapshots) {
                    setEmptied(true);
                }
                yield ownSnapshots ? null : lasting(event, model.first(), () -> setEmptied(false));
            }
            case SERIES_STOPPED -> {
                model.rootStopped = !ownSnapshots;
                yield ownSnapshots ? null : lasting(event, World.ROOT, () -> model.rootStopped = false);
            }
        };
    }

    private String lasting(Event event, Object subject, Repair repair) {
        troubles.put(event, new Trouble(model.night + random.nextInt(1, 5), repair));
        return subject.toString();
    }

    private String unplug(Event event, Store left) throws IOException {
        if (model.usb != lastUsb) {
            return null;
        }
        plug(left);
        return lasting(event, lastUsb, () -> {
            // Whoever reads the warning deletes what went to the wrong place.
            remove(Store.MOUNT_POINT, world.contents(Store.MOUNT_POINT));
            model.look(Store.MOUNT_POINT, null);
            plug(lastUsb);
        });
    }

    private String swap() throws IOException {
        if (model.usb != lastUsb) {
            return null;
        }
        lastUsb = lastUsb == Store.USB_A ? Store.USB_B : Store.USB_A;
        plug(lastUsb);
        return "to " + lastUsb;
    }

    private void plug(Store disk) throws IOException {
        world.plug(disk);
        model.usb = disk;
    }

    private String fill(Store disk) throws IOException {
        if (disk == model.stopped) {
            return null;
        }
        world.setFull(disk, true);
        model.full = disk;
        return lasting(Event.DISK_FULL, disk, () -> {
            world.setFull(disk, false);
            model.full = null;
        });
    }

    private String stop(Store disk) throws IOException {
        if (disk == model.full) {
            return null;
        }
        world.setStopped(disk, true);
        model.stopped = disk;
        return lasting(Event.DISK_STOPS_WRITING, disk, () -> {
            world.setStopped(disk, false);
            model.stopped = null;
        });
    }

    private String interrupt(Machine machine, boolean kills, Destination where) {
        if (machine.interruption != null) {
            return null;
        }
        machine.interruption = Interruption.random(kills, where, random);
        return machine + ", " + machine.interruption;
    }

    /** A clock that is wrong again within a week of the last time gives a product nothing to go by. */
    private boolean clocksAreSettled() {
        return model.night - model.clockChanged > 8;
    }

    private String pause(int days) {
        if (!clocksAreSettled()) {
            return null;
        }
        model.pausedDays += days;
        if (days > 20) {
            model.clockChanged = model.night;
        }
        return days + " days";
    }

    private String setClock(Event event, Machine machine, int days) throws IOException {
        if (!clocksAreSettled()) {
            return null;
        }
        model.clockChanged = model.night;
        machine.clockErrorDays = days;
        // Among names from an earlier jump, it looks like a clock that has been put right.
        LocalDateTime farAhead = model.trueTime(machine).plusDays(30);
        machine.jumpIsEvident = days > 30
                && !machine.written.isEmpty()
                && world.contents(machine.source).stream()
                        .noneMatch(one -> one.stamp().time().isAfter(farAhead));
        return lasting(event, machine + " by " + Math.abs(days) + " days", () -> {
            model.clockChanged = model.night;
            machine.clockErrorDays = 0;
            machine.jumpIsEvident = false;
        });
    }

    private String restore(Machine machine, boolean inPlace) throws IOException {
        Backup replica = replicaToRestore(machine);
        if (replica == null) {
            return null;
        }
        remove(machine.source, world.contents(machine.source));
        return restore(machine, replica, inPlace) + (random.nextBoolean() ? loseState(machine) : "");
    }

    private String restore(Machine machine, Backup replica, boolean inPlace) throws IOException {
        world.restore(machine.source, replica.name(), inPlace);
        machine.restoredInPlace = inPlace ? replica.version() : null;
        return machine + " from " + replica.name() + (inPlace ? " in place" : "");
    }

    /** Mostly the newest. */
    private Backup replicaToRestore(Machine sender) {
        List<Backup> own = model.on(Store.NAS).stream()
                .filter(one -> one.sender.equals(sender))
                .toList();
        return own.isEmpty() ? null : random.nextInt(3) == 0 ? pick(own) : own.getLast();
    }

    private String rollBack(Machine machine) throws IOException {
        World.Entry snapshot = pick(world.contents(machine.source).stream()
                .filter(one -> !model.unreadableVersions.contains(one.version()))
                .toList());
        if (snapshot == null) {
            return null;
        }
        world.rollBack(machine.source, snapshot.name());
        machine.restoredInPlace = null;
        return machine + " to " + snapshot.name();
    }

    private String deleteReplicas(Store disk) throws IOException {
        List<World.Entry> all = model.on(disk).stream().map(one -> one.entry).toList();
        if (all.isEmpty() || disk == model.stopped || (disk != Store.NAS && disk != model.usb)) {
            return null;
        }
        boolean wiped = random.nextInt(3) == 0;
        remove(disk, wiped ? all : List.of(all.getLast()));
        model.look(disk, null);
        return (wiped ? "all" : all.getLast().name()) + " on " + disk;
    }

    private String loseState(Machine machine) throws IOException {
        model.stateLost(machine);
        if (random.nextInt(4) == 0) {
            Files.writeString(machine.stateFile, "version = 1\n[[job]]\nna");
            return ", with its state damaged";
        }
        Files.deleteIfExists(machine.stateFile);
        return ", with its state lost";
    }

    private String join(Setup.Second kind) throws IOException {
        Backup replica = replicaToRestore(model.first());
        if (model.setup.second() != kind || model.machines.size() > 1 || replica == null) {
            return null;
        }
        Machine second = new Machine(Store.SECOND_SOURCE, directory);
        model.machines.add(second);
        if (kind == Setup.Second.CLONE) {
            // Up to here, the two have one history.
            LongStream.rangeClosed(1, replica.version()).forEach(second.inherited::add);
        }
        return kind == Setup.Second.CLONE ? restore(second, replica, random.nextInt(3) == 0) : second.toString();
    }

    private String damage(boolean evident) throws IOException {
        Backup victim = pick(model.on(Store.ARCHIVE).stream()
                .filter(one -> one.entry.intact())
                .toList());
        if (victim == null || model.full == Store.ARCHIVE) {
            return null;
        }
        if (evident) {
            world.truncate(victim.name());
        } else {
            world.rot(victim.name());
        }
        victim.damageIsEvident = evident;
        model.look(Store.ARCHIVE, null);
        return victim.name();
    }

    private void setLocked(boolean locked) throws IOException {
        world.setLocked(locked);
        model.archiveLocked = locked;
    }

    private void setEmptied(boolean emptied) throws IOException {
        world.setEmptied(emptied);
        model.sourceEmptied = emptied;
    }

    /** Of five replicas the second and fourth are gone, and of their snapshots all but the last. */
    private String leaveThinnedChain() throws IOException {
        Machine machine = model.first();
        List<String> names = new ArrayList<>();
        for (int daysAgo = 5; daysAgo > 0; daysAgo--) {
            String name = Stamp.name(World.HOME, model.clock(machine).minusDays(daysAgo));
            write(machine, World.HOME);
            world.snapshot(machine.source, World.HOME, name);
            world.sendToNas(name, names.isEmpty() ? null : names.getLast());
            model.look(Store.NAS, machine);
            names.add(name);
        }
        for (String name : names.subList(0, 4)) {
            world.remove(machine.source, name);
        }
        world.remove(Store.NAS, names.get(1));
        world.remove(Store.NAS, names.get(3));
        model.look(Store.NAS, machine);
        model.stateLost(machine);
        return "up to " + names.getLast();
    }

    private void remove(Store store, List<World.Entry> entries) throws IOException {
        for (World.Entry entry : entries) {
            world.remove(store, entry.name());
        }
    }

    /** Null if there is none. */
    private <T> T pick(List<T> all) {
        return all.isEmpty() ? null : all.get(random.nextInt(all.size()));
    }
}
