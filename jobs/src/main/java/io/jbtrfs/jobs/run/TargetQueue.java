package io.jbtrfs.jobs.run;

import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunOutcome;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.jobs.outcome.TargetOutcome;
import io.jbtrfs.linux.Fstab;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gives each target its turn, one after another. When a turn stalls, it goes on in the background, and the next one that is
 * independent of it begins.
 */
final class TargetQueue {
    private static final long RECHECK_NANOS = 250_000_000;

    private final RunContext run;
    private final Predicate<Destination> slow;
    private final List<Turn> turns = new ArrayList<>();
    private final Semaphore endings = new Semaphore(0);

    private final class Turn {
        final SourceOutcome source;
        final Target target;
        final Destination destination;

        @Nullable
        Activity activity;

        @Nullable
        FutureTask<TargetOutcome> work;

        Turn(SourceOutcome source, Target target) {
            this.source = source;
            this.target = target;
            this.destination = Destination.of(target);
        }

        void begin(RunOutcome earlier) {
            activity = new Activity(slow.test(destination));
            TargetStep step = new TargetStep(run, source, target, activity);
            FutureTask<TargetOutcome> task = new FutureTask<>(() -> step.perform(earlier));
            work = task;
            Thread.ofPlatform().daemon().name("target").start(() -> {
                task.run();
                endings.release();
            });
        }

        boolean isDone() {
            return work != null && work.isDone();
        }

        boolean dependsOn(Turn other) {
            return destination.equals(other.destination)
                    || feeds(other)
                    || other.feeds(this)
                    || mayShareCommands(other);
        }

        private boolean feeds(Turn other) {
            return target.place().isSame(other.source.job().snapshots());
        }

        /** What one mounts or switches on, the other may use or undo: a disk if both are local, or else a tunnel. */
        private boolean mayShareCommands(Turn other) {
            if (target.location().isOnThisMachine() != other.target.location().isOnThisMachine()) {
                return false;
            }
            return target.location().isOnThisMachine()
                    ? hasOwnCommands() || other.hasOwnCommands() || mountsFor(other) || other.mountsFor(this)
                    : hasOwnCommands() && other.hasOwnCommands();
        }

        private boolean mountsFor(Turn other) {
            return target.mount()
                    && Fstab.mountPointOf(target.location().path())
                            .equals(Fstab.mountPointOf(other.target.location().path()));
        }

        private boolean hasOwnCommands() {
            return !target.hooks().before().isEmpty() || !target.hooks().after().isEmpty();
        }
    }

    /** A destination that is known to be slow counts as stalled from the start. */
    TargetQueue(RunContext run, Predicate<Destination> slow) {
        this.run = run;
        this.slow = slow;
    }

    /** Adds the outcomes of the targets of all sources that are ready, in the order of the file. */
    RunOutcome perform(RunOutcome sources) throws IOException {
        for (SourceOutcome source : sources.sources()) {
            if (source.ready()) {
                source.job().targets().forEach(target -> turns.add(new Turn(source, target)));
            }
        }
        while (true) {
            List<Turn> open = turns.stream().filter(turn -> !turn.isDone()).toList();
            List<Activity> running = open.stream()
                    .map(turn -> turn.activity)
                    .filter(Objects::nonNull)
                    .toList();
            long left = running.stream().mapToLong(Activity::nanosLeft).max().orElse(0);
            Turn next = left > 0 || run.stop().isRequested() ? null : firstIndependent(open);
            if (next != null) {
                next.begin(withOutcomes(sources));
            } else if (running.isEmpty()) {
                return withOutcomes(sources);
            } else {
                awaitEnding(left > 0 ? left : RECHECK_NANOS);
            }
        }
    }

    private static @Nullable Turn firstIndependent(List<Turn> open) {
        for (int i = 0; i < open.size(); i++) {
            Turn turn = open.get(i);
            if (turn.work == null && open.subList(0, i).stream().noneMatch(turn::dependsOn)) {
                return turn;
            }
        }
        return null;
    }

    private RunOutcome withOutcomes(RunOutcome sources) throws IOException {
        RunOutcome outcomes = sources;
        for (Turn turn : turns) {
            if (turn.work != null && turn.isDone()) {
                outcomes = outcomes.with(Threads.result(turn.work));
            }
        }
        return outcomes;
    }

    private void awaitEnding(long nanos) {
        try {
            if (endings.tryAcquire(nanos, TimeUnit.NANOSECONDS)) {
                endings.drainPermits();
            }
        } catch (InterruptedException _) {
            // The turns have commands to run before they end.
            run.stop().request();
        }
    }
}
