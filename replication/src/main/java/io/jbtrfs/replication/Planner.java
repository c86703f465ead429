package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.ResumeToken;
import io.jbtrfs.endpoint.StoredForm;
import io.jbtrfs.endpoint.StoredTokens;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out, from two listings, what to send and how. */
final class Planner {
    private final Listing source;
    private final Listing target;
    private final Selection selection;
    private final List<ListedSubvolume> everySource;
    private final Obstacles obstacles;
    private final ParentChooser.Oracle oracle;
    private final ParentChooser parents;

    Planner(Listing source, Listing target, Selection selection, Obstacles obstacles, ParentChooser.Oracle oracle) {
        this.obstacles = obstacles;
        this.source = source;
        this.target = target;
        this.selection = selection;
        this.oracle = oracle;
        this.everySource = Stream.concat(source.subvolumes().stream(), source.siblings().stream())
                .toList();
        this.parents = new ParentChooser(everySource, Pair.shared(everySource, target.subvolumes()), oracle);
    }

    Plan plan() throws IOException {
        List<Pair> present = new ArrayList<>();
        List<Conflict> conflicts = new ArrayList<>();
        Set<UUID> copied = new HashSet<>();
        for (Pair pair : Pair.shared(source, target)) {
            if (selection.wanted().test(pair.source())) {
                copied.add(pair.source().streamUuid());
                if (oracle.differs(pair)) {
                    conflicts.add(editedAfterCopy(pair));
                } else {
                    present.add(pair);
                }
            }
        }
        Map<BytePath, ListedSubvolume> taken = new HashMap<>();
        target.subvolumes().forEach(listed -> taken.put(listed.path(), listed));
        Set<Name> planned = new HashSet<>();
        List<PlannedTransfer> steps = new ArrayList<>();
        for (ListedSubvolume snapshot : source.snapshots()) {
            UUID uuid = snapshot.streamUuid();
            if (!selection.wanted().test(snapshot) || (copied.contains(uuid) && !snapshot.edited())) {
                continue;
            }
            Name name = selection.targetName().apply(snapshot);
            String obstacle = obstacle(snapshot, name, taken.get(BytePath.of(name)));
            if (obstacle == null && !planned.add(name)) {
                obstacle = "another snapshot is to get the name '" + name + "'";
            }
            if (obstacle != null) {
                conflicts.add(new Conflict(snapshot, name, "'" + snapshot.path() + "' is not copied: " + obstacle));
                continue;
            }
            steps.add(step(snapshot, name));
            parents.willBeHeld(snapshot);
            copied.add(uuid);
        }
        return new Plan(
                steps,
                present,
                conflicts,
                target.partialTransfers().stream()
                        .filter(partial -> isStale(partial, steps))
                        .toList(),
                target.freeBytes());
    }

    private static Conflict editedAfterCopy(Pair pair) {
        return new Conflict(
                pair.source(),
                pair.target().name(),
                "'" + pair.source().path() + "' differs from the target's '"
                        + pair.target().path()
                        + "', since the original was changed after it was copied; both are left alone, so delete the one that you do not want");
    }

    /** Why a snapshot cannot get its name on the target. */
    @Nullable
    String obstacle(ListedSubvolume snapshot, Name name, @Nullable ListedSubvolume occupant) {
        if (snapshot.edited()) {
            return "it was changed after it was received; take a new snapshot of it, and copy that";
        }
        if (obstacles.unreadable().containsKey(snapshot.streamUuid())) {
            return obstacles.unreadable().get(snapshot.streamUuid());
        }
        if (occupant == null) {
            return obstacles.namesInUse().contains(name)
                    ? "the target's '" + name + "' is no snapshot, and is left alone; rename or delete it"
                    : null;
        }
        StoredForm stored = occupant.stored();
        if (stored.unchecked()) {
            return "the target's '" + name + "' cannot be checked, and is left alone: " + stored.fault();
        }
        if (stored.fault() != null) {
            return "the target's '" + name + "' cannot be restored, since " + stored.fault()
                    + "; delete its files to archive this one";
        }
        if (stored.storedBytes() > 0) {
            return "the target's '" + name + "' is a different snapshot, and is left alone; archive this one under"
                    + " another name, or in another location";
        }
        String fault = !occupant.streamUuid().equals(snapshot.streamUuid())
                ? "is a different subvolume"
                : occupant.edited() ? "was changed after it was received" : "has been made writable";
        return "the target's '" + name + "' " + fault + ", and is left alone; rename or delete it";
    }

    private PlannedTransfer step(ListedSubvolume snapshot, Name name) throws IOException {
        PartialTransfer partial = target.partialTransfers().stream()
                .filter(one -> one.identity().uuid().equals(snapshot.streamUuid()))
                .max(Comparator.comparingLong(ResumeToken::bytesOf))
                .orElse(null);
        String restartReason = null;
        if (partial != null) {
            // What has arrived outweighs a better parent.
            UUID parentUuid = partial.identity().parentUuid();
            ListedSubvolume parent = parentUuid == null ? null : parents.find(parentUuid);
            if (!partial.identity().name().equals(name)) {
                restartReason =
                        "it was begun under the name '" + partial.identity().name() + "'";
            } else if (parentUuid != null && parent == null) {
                restartReason = "the two sides no longer share the parent that it was begun with";
            } else {
                String fullReason = parent == null ? "it was begun that way" : null;
                return new PlannedTransfer(
                        snapshot,
                        name,
                        parent,
                        parents.cloneSourcesOf(snapshot, parent),
                        partial,
                        fullReason,
                        null,
                        null,
                        null);
            }
        }
        ListedSubvolume parent = parents.parentOf(snapshot);
        String fullReason = parent == null ? whyNoParent() : null;
        return new PlannedTransfer(
                snapshot,
                name,
                parent,
                parents.cloneSourcesOf(snapshot, parent),
                null,
                fullReason,
                restartReason,
                null,
                null);
    }

    private String whyNoParent() {
        Set<UUID> own = ListedSubvolume.streamUuids(everySource.stream());
        return target.subvolumes().reversed().stream()
                .filter(copy -> copy.stored().fault() != null && own.contains(copy.streamUuid()))
                .findFirst()
                .map(copy -> "the chain before it " + (copy.stored().unchecked() ? "cannot be checked" : "is broken"))
                .orElseGet(parents::whyNoParent);
    }

    /** Several sources may fill one directory, so a snapshot has gone only if its own source says so. */
    private boolean isStale(PartialTransfer partial, List<PlannedTransfer> steps) {
        UUID uuid = partial.identity().uuid();
        for (PlannedTransfer step : steps) {
            if (step.snapshot().streamUuid().equals(uuid)) {
                return !partial.equals(step.resume());
            }
        }
        // It would take the room that the next snapshot needs, and keep the source from pruning this one.
        if (selection.givenUp().contains(uuid) || (obstacles.unreadable().containsKey(uuid) && !steps.isEmpty())) {
            return true;
        }
        Predicate<ListedSubvolume> same = listed -> listed.streamUuid().equals(uuid);
        boolean fromHere = ResumeToken.decode(StoredTokens.sendersToken(partial))
                .filter(token -> token.directoryId().equals(source.directoryId()))
                .isPresent();
        return target.subvolumes().stream().filter(ListedSubvolume::isIntact).anyMatch(same)
                || (fromHere && everySource.stream().noneMatch(same));
    }
}
