package io.jbtrfs.it.simulation;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the model knows of one machine that runs the job. */
final class Machine {
    final Store source;
    final Path stateFile;
    final Path metricsFile;

    /** The version in the newest snapshot of each series, or in the one that tonight's run is to take. */
    final Map<String, Long> latest = new HashMap<>();

    /** The stores that it has written to since it last lost its state, and the day by its clock that it last did. */
    final Map<Store, LocalDateTime> written = new EnumMap<>(Store.class);

    /** Its restorable backups on each store, as they were when a run could last see them. */
    final Map<Store, List<Backup>> lastSaw = new EnumMap<>(Store.class);

    /** The version whose received UUID its live subvolume bears, or null. */
    Long restoredInPlace;

    int clockErrorDays;

    /** Whether its clock is months ahead, and its state shows that it jumped there. */
    boolean jumpIsEvident;

    boolean lastRunFailed;
    boolean hasBadSector;
    /** By its own clock. Null if it has no state. */
    LocalDateTime lastRun;
    /** The versions that it cannot be blamed for taking for its own, whoever has sent them. */
    final Set<Long> inherited = new HashSet<>();
    /** The transfers that have failed on a bad sector, by destination and name. */
    final Set<String> unreadTransfers = new HashSet<>();

    boolean timerOff;
    /** Whether its last run met a snapshot whose name another machine has used, or a bad sector for the first time. */
    boolean metOldTrouble;

    /** What is to happen in tonight's run, or null. */
    Interruption interruption;

    Machine(Store source, Path directory) {
        this.source = source;
        this.stateFile = directory.resolve(source + ".state");
        this.metricsFile = directory.resolve(source + ".prom");
    }

    boolean isFirst() {
        return source == Store.FIRST_SOURCE;
    }

    List<Destination> destinations() {
        return isFirst() ? List.of(Destination.values()) : List.of(Destination.NAS, Destination.ARCHIVE);
    }

    @Override
    public String toString() {
        return isFirst() ? "first" : "second";
    }
}
