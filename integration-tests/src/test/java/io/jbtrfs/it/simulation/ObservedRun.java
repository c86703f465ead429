package io.jbtrfs.it.simulation;

import io.jbtrfs.jobs.outcome.RunEvent;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What one run said, and what it did to the disks.
 *
 * @param events all that it reported
 * @param snapshotsBefore what the source held when it began
 * @param snapshotsAfter what the source holds now
 * @param before what each store held when it began
 */
record ObservedRun(
        Machine machine,
        boolean succeeded,
        List<RunEvent> events,
        Connections connections,
        List<World.Entry> snapshotsBefore,
        List<World.Entry> snapshotsAfter,
        Map<Store, List<Backup>> before) {
    boolean warned() {
        return events.stream().anyMatch(RunEvent.Warning.class::isInstance);
    }

    List<Throwable> failures() {
        return events.stream()
                .flatMap(
                        event -> event instanceof RunEvent.Failure(Throwable cause) ? Stream.of(cause) : Stream.empty())
                .toList();
    }

    List<Backup> arrivedOn(Store store, Model model) {
        return without(model.on(store), before.get(store));
    }

    List<Backup> deletedFrom(Store store, Model model) {
        return without(before.get(store), model.on(store));
    }

    List<World.Entry> deletedSnapshots() {
        return without(snapshotsBefore, snapshotsAfter);
    }

    private static <T> List<T> without(List<T> all, List<T> others) {
        return all.stream().filter(one -> !others.contains(one)).toList();
    }
}
