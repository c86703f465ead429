package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans a restore from an archive. Its streams are fixed, so the only choice is where in each chain to begin. */
final class ReplayPlanner {
    private final Listing source;
    private final long freeBytes;
    private final Selection selection;
    private final Planner names;
    private final ParentChooser.Oracle oracle;
    private final Map<UUID, ListedSubvolume> archived = new HashMap<>();
    private final Map<UUID, ListedSubvolume> held = new HashMap<>();
    private final Map<BytePath, ListedSubvolume> taken = new HashMap<>();
    private final Map<UUID, PlannedTransfer> steps = new LinkedHashMap<>();

    ReplayPlanner(Listing source, Listing target, Selection selection, Planner names, ParentChooser.Oracle oracle) {
        this.source = source;
        this.freeBytes = target.freeBytes();
        this.selection = selection;
        this.names = names;
        this.oracle = oracle;
        Stream.concat(source.subvolumes().stream(), source.siblings().stream())
                .forEach(
                        one -> archived.merge(one.streamUuid(), one, (first, next) -> first.isIntact() ? first : next));
        for (ListedSubvolume copy : target.subvolumes()) {
            taken.put(copy.path(), copy);
            if (copy.isIntact()) {
                held.putIfAbsent(copy.streamUuid(), copy);
            }
        }
    }

    Plan plan() throws IOException {
        List<Pair> present = new ArrayList<>();
        List<Conflict> conflicts = new ArrayList<>();
        // A file that was found damaged is tried again, but last, since a failure ends the restore.
        List<ListedSubvolume> wanted = source.snapshots().stream()
                .filter(selection.wanted())
                .sorted(Comparator.comparing(snapshot -> !snapshot.isIntact()))
                .toList();
        for (ListedSubvolume snapshot : wanted) {
            ListedSubvolume copy = held.get(snapshot.streamUuid());
            if (copy != null) {
                present.add(new Pair(snapshot, copy));
            } else if (!steps.containsKey(snapshot.streamUuid())) {
                String obstacle = addChain(snapshot);
                if (obstacle != null) {
                    conflicts.add(new Conflict(
                            snapshot,
                            selection.targetName().apply(snapshot),
                            "'" + snapshot.path() + "' is not restored: " + obstacle));
                }
            }
        }
        return new Plan(List.copyOf(steps.values()), present, conflicts, List.of(), freeBytes);
    }

    /** Adds all the links that the target lacks, or none and says why. */
    private @Nullable String addChain(ListedSubvolume last) throws IOException {
        Map<UUID, PlannedTransfer> chain = new LinkedHashMap<>();
        for (ListedSubvolume next = last; next != null; ) {
            ListedSubvolume snapshot = next;
            StoredForm link = snapshot.stored();
            Name name = selection.targetName().apply(snapshot);
            String obstacle = link.whyNotSent() == null
                    ? names.obstacle(snapshot, name, taken.get(BytePath.of(name)))
                    : link.whyNotSent();
            if (obstacle != null) {
                return obstacle;
            }
            UUID parentUuid = link.parentUuid();
            ListedSubvolume parent =
                    parentUuid == null ? null : archived.getOrDefault(parentUuid, held.get(parentUuid));
            if (parentUuid != null && (parent == null || chain.containsKey(parentUuid))) {
                return link.fault();
            }
            String fullReason = parent == null ? "it begins a chain" : null;
            chain.put(
                    snapshot.streamUuid(),
                    new PlannedTransfer(snapshot, name, parent, List.of(), null, fullReason, null, null, null));
            next = parent == null || isAtHand(parent) ? null : parent;
            if (next != null && held.containsKey(next.streamUuid())) {
                return "the target's copy of '" + next.path() + "' was changed after it was archived;"
                        + " restore into another directory";
            }
        }
        List.copyOf(chain.values())
                .reversed()
                .forEach(step -> steps.put(step.snapshot().streamUuid(), step));
        return null;
    }

    private boolean isAtHand(ListedSubvolume parent) throws IOException {
        ListedSubvolume copy = held.get(parent.streamUuid());
        return steps.containsKey(parent.streamUuid())
                || (copy != null && (copy.equals(parent) || !oracle.mayDiffer(new Pair(parent, copy))));
    }
}
