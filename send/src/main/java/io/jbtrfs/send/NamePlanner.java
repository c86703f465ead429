package io.jbtrfs.send;

import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Link;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.ObjectId;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Orders the commands that turn one set of names into another: a pure function of the changes. Everything goes straight
 * to its final name as soon as it can. Only when nothing can is one name moved aside.
 */
final class NamePlanner {
    /** A name on its way. It starts nowhere if it is a new directory, and has no goal if it is a deleted one. */
    private static final class Mover {
        final long inode;
        final boolean directory;
        final @Nullable Link goal;
        final List<Mover> waiting = new ArrayList<>(0);

        @Nullable
        Link at;

        boolean done;
        int leavingEntries;

        Mover(NameChange change, @Nullable Link at, @Nullable Link goal) {
            this.inode = change.inode();
            this.directory = change.directory();
            this.at = at;
            this.goal = goal;
        }
    }

    private final StreamPaths.Links unchanged;
    private final String asidePrefix;
    private final StreamPaths paths = new StreamPaths(this::placeOf);
    private final Map<Long, Mover> directories = new HashMap<>();
    private final Map<Link, Mover> occupants = new HashMap<>();
    private final Deque<Mover> ready = new ArrayDeque<>();
    private final Deque<Mover> wantingAName = new ArrayDeque<>();
    private final List<Command> steps = new ArrayList<>();
    private int unfinished;

    private NamePlanner(StreamPaths.Links unchanged, String asidePrefix) {
        this.unchanged = unchanged;
        this.asidePrefix = asidePrefix;
    }

    /**
     * Afterwards every directory and surviving file has its names, and the names of new files are free.
     *
     * @param unchanged the place of each directory that is not among the changes
     * @param asidePrefix starts no name in either tree
     */
    static List<Command> plan(List<NameChange> changes, StreamPaths.Links unchanged, String asidePrefix)
            throws IOException {
        NamePlanner planner = new NamePlanner(unchanged, asidePrefix);
        planner.start(changes);
        planner.moveAll();
        planner.addLinks(changes);
        return planner.steps;
    }

    private void start(List<NameChange> changes) throws IOException {
        for (NameChange change : changes) {
            if (change.directory()) {
                directories.put(change.inode(), enlist(change, first(change.before()), first(change.after())));
            }
        }
        for (NameChange change : changes) {
            if (!change.directory()) {
                List<Link> lost = change.lost();
                List<Link> gained = change.gained();
                for (int i = 0; i < lost.size(); i++) {
                    if (i < gained.size()) {
                        enlist(change, lost.get(i), gained.get(i));
                    } else {
                        steps.add(new Command.Unlink(paths.of(lost.get(i)).bytes()));
                    }
                }
            }
        }
        for (Mover mover : ready) {
            countEntry(mover.at, 1);
        }
    }

    private static @Nullable Link first(List<Link> links) {
        return links.isEmpty() ? null : links.getFirst();
    }

    private Mover enlist(NameChange change, @Nullable Link at, @Nullable Link goal) {
        Mover mover = new Mover(change, at, goal);
        if (at != null) {
            occupants.put(at, mover);
        }
        ready.add(mover);
        unfinished++;
        return mover;
    }

    private void moveAll() throws IOException {
        while (unfinished > 0) {
            Mover mover = ready.poll();
            if (mover == null) {
                moveOneAside();
            } else if (!mover.done) {
                attempt(mover);
            }
        }
    }

    private void attempt(Mover mover) throws IOException {
        Link at = mover.at;
        Link goal = mover.goal;
        if (goal != null) {
            Mover obstacle = obstacle(mover, goal);
            if (obstacle != null) {
                obstacle.waiting.add(mover);
                return;
            }
            Bytes path = paths.of(goal).bytes();
            steps.add(
                    at == null
                            ? new Command.Mkdir(path, mover.inode)
                            : new Command.Rename(paths.of(at).bytes(), path));
        } else if (at != null && mover.leavingEntries == 0) {
            steps.add(new Command.Rmdir(paths.of(at).bytes()));
        } else {
            return;
        }
        mover.done = true;
        unfinished--;
        countEntry(at, -1);
        moved(mover, goal);
    }

    private @Nullable Mover obstacle(Mover mover, Link goal) throws IOException {
        Mover parent = directories.get(goal.directory());
        if (parent != null && parent.at == null) {
            return parent;
        }
        Mover occupant = occupants.get(goal);
        if (occupant != null) {
            wantingAName.add(mover);
            return occupant;
        }
        return mover.directory && mover.at != null ? unmovedDescendant(mover, goal) : null;
    }

    /** If the goal still lies inside the mover, the nearest directory above the goal that has yet to move out. */
    private @Nullable Mover unmovedDescendant(Mover mover, Link goal) throws IOException {
        // Refuses a loop in a damaged tree, before the climb below could get caught in it.
        paths.ofDirectory(goal.directory());
        Mover nearest = null;
        for (long at = goal.directory();
                at != ObjectId.TOP_DIRECTORY;
                at = placeOf(at).directory()) {
            Mover above = directories.get(at);
            if (nearest == null && above != null && !above.done) {
                nearest = above;
            }
            if (at == mover.inode) {
                return nearest;
            }
        }
        return null;
    }

    private void moveOneAside() throws IOException {
        for (Mover stuck; (stuck = wantingAName.poll()) != null; ) {
            Link wanted = stuck.goal;
            Mover occupant = occupants.get(wanted);
            if (wanted != null && occupant != null) {
                Link aside = new Link(wanted.directory(), Name.of(asidePrefix + steps.size()));
                steps.add(new Command.Rename(
                        paths.of(wanted).bytes(), paths.of(aside).bytes()));
                moved(occupant, aside);
                return;
            }
        }
        throw new DamagedException("the directories do not form a tree");
    }

    private void moved(Mover mover, @Nullable Link to) {
        if (mover.at != null) {
            occupants.remove(mover.at);
            if (mover.directory && to != null) {
                paths.forgetAll();
            }
        }
        mover.at = to;
        ready.addAll(mover.waiting);
        mover.waiting.clear();
    }

    /** A deleted directory can go when the last name has left it. */
    private void countEntry(@Nullable Link at, int change) {
        Mover holder = at == null ? null : directories.get(at.directory());
        if (holder != null && holder.goal == null) {
            holder.leavingEntries += change;
            if (holder.leavingEntries == 0) {
                ready.add(holder);
            }
        }
    }

    private void addLinks(List<NameChange> changes) throws IOException {
        for (NameChange change : changes) {
            if (change.directory() || change.after().size() <= change.before().size()) {
                continue;
            }
            List<Link> gained = change.gained();
            int renamed = change.lost().size();
            Bytes existing = paths.of(
                            renamed > 0 ? gained.getFirst() : change.before().getFirst())
                    .bytes();
            for (Link link : gained.subList(renamed, gained.size())) {
                steps.add(new Command.Link(paths.of(link).bytes(), existing));
            }
        }
    }

    private Link placeOf(long directory) throws IOException {
        Mover mover = directories.get(directory);
        if (mover == null) {
            return unchanged.of(directory);
        }
        if (mover.at == null) {
            throw new DamagedException("directory " + directory + " has entries in a snapshot that lacks it");
        }
        return mover.at;
    }
}
