package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.TestOverrides;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/** Asks the targets what they hold before a snapshot is taken, all at once, and does not wait for those that are slow. */
final class TargetPoll {
    private final Duration patience = Duration.ofMillis(TestOverrides.stallMillis(4000));
    private final RunContext run;
    private final Set<Destination> slow = new HashSet<>();

    /**
     * What a job's targets have shown.
     *
     * @param anyUnasked whether some target may still answer, when given more time or once it has been prepared
     */
    record Answers(Map<Target, Listing> listings, boolean anyUnasked) {
        static final Answers NONE = new Answers(Map.of(), false);
    }

    TargetPoll(RunContext run) {
        this.run = run;
    }

    /** Whether it has kept a poll of this run waiting. */
    boolean isSlow(Destination destination) {
        return slow.contains(destination);
    }

    /** The connections stay open, for the targets' turns. */
    Answers ask(Job job) throws IOException {
        Map<Destination, List<Target>> groups = job.targets().stream()
                .filter(target -> !target.needsPreparing())
                .collect(Collectors.groupingBy(Destination::of));
        Map<Target, Listing> listings = new ConcurrentHashMap<>();
        Map<Destination, FutureTask<Boolean>> asked = new HashMap<>();
        groups.forEach((destination, targets) -> {
            if (!isSlow(destination)) {
                FutureTask<Boolean> task =
                        new FutureTask<>(() -> targets.forEach(target -> look(target, listings)), true);
                asked.put(destination, task);
                Thread.ofPlatform().daemon().name("poll").start(task);
            }
        });
        long deadline = System.nanoTime() + patience.toNanos();
        for (Map.Entry<Destination, FutureTask<Boolean>> one : asked.entrySet()) {
            if (!endsBy(deadline, one.getValue())) {
                slow.add(one.getKey());
            }
        }
        return new Answers(
                Map.copyOf(listings),
                job.targets().stream().anyMatch(Target::needsPreparing)
                        || groups.keySet().stream().anyMatch(this::isSlow));
    }

    private void look(Target target, Map<Target, Listing> listings) {
        try (EndpointCache.Lease lease = run.endpointOf(target, RetryListener.NONE)) {
            if (!Thread.currentThread().isInterrupted()) {
                listings.put(target, lease.look());
            }
        } catch (IOException | RuntimeException _) {
            // It is tried again in its turn, and reported then.
        }
    }

    private static boolean endsBy(long deadline, FutureTask<Boolean> task) throws IOException {
        try {
            return task.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException _) {
            return Threads.result(task);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } catch (TimeoutException _) {
            // Its turn will wait for it.
        }
        task.cancel(true);
        return false;
    }
}
