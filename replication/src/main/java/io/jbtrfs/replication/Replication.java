package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.TestOverrides;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Copies to a target the snapshots that it lacks. Each step is safe to repeat. The caller closes the endpoints. */
public final class Replication {

    private static final Duration LONGEST_DELAY = Duration.ofSeconds(30);
    private static final Duration STOP_LIMIT = Duration.ofSeconds(30);

    private final Endpoint source;
    private final Endpoint target;
    private final ReplicateOptions options;
    private final Duration firstDelay = Duration.ofMillis(TestOverrides.retryMillis(1000));
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Semaphore idle = new Semaphore(1);

    public Replication(Endpoint source, Endpoint target, ReplicateOptions options) {
        this.source = source;
        this.target = target;
        this.options = options;
    }

    /** What {@link #run} would do, with sizes. It changes nothing. */
    public Plan plan(Selection selection) throws IOException {
        return plan(look(), selection, source::estimate);
    }

    /** The same for listings that the caller has, which may show a snapshot that only the estimator knows. */
    public Plan plan(ListingPair listings, Selection selection, Estimator sizes) throws IOException {
        return sized(draftPlan(listings, selection, Set.of(), sizes), sizes);
    }

    /** Stops at the first snapshot that fails for good. The listener has then heard of those that are done. */
    public Outcome run(Selection selection, ReplicationListener listener) throws IOException {
        return run(null, selection, listener);
    }

    /** The same, with the first plan made from the caller's listings, if it has any. */
    public Outcome run(@Nullable ListingPair listings, Selection selection, ReplicationListener listener)
            throws IOException {
        idle.acquireUninterruptibly();
        try {
            return runWithRetries(listings, selection, listener);
        } finally {
            idle.release();
        }
    }

    private Outcome runWithRetries(@Nullable ListingPair given, Selection selection, ReplicationListener listener)
            throws IOException {
        Transfers transfers = new Transfers(source, target, options, listener, () -> stopped.getCount() == 0);
        Plan first = null;
        int failures = 0;
        // Each later attempt looks again: after a lost link, only the target knows how much has arrived.
        for (ListingPair known = given; ; known = null) {
            try {
                ListingPair listings = known == null ? look() : known;
                Plan draft = draftPlan(listings, selection, transfers.namesInUse(), source::estimate);
                Plan plan = listener.wantsSizes() || target.traits().needsSizeInAdvance()
                        ? sized(draft, source::estimate)
                        : draft;
                first = first == null ? plan : first;
                listener.planned(plan);
                if (transfers.carryOut(plan)) {
                    return new Outcome(transfers.done(), first.present(), plan.conflicts());
                }
            } catch (LinkLostException | UnreachableException | OccupiedException e) {
                failures = transfers.gotFurther() ? 1 : failures + 1;
                if (failures > options.retries() || stopped.getCount() == 0) {
                    throw e;
                }
                Duration doubled = firstDelay.multipliedBy(1L << Math.min(failures - 1, 20));
                Duration delay = doubled.compareTo(LONGEST_DELAY) < 0 ? doubled : LONGEST_DELAY;
                listener.retrying(e, failures, delay);
                if (stopsWithin(delay)) {
                    throw e;
                }
            }
        }
    }

    /** From another thread: makes {@link #run} fail, and waits a while for the target to checkpoint what has arrived. */
    public void stop() {
        stopped.countDown();
        try {
            if (idle.tryAcquire(STOP_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                idle.release();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean stopsWithin(Duration delay) {
        try {
            return stopped.await(delay.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    private ListingPair look() throws IOException {
        requireAccess();
        return new ListingPair(source.list().requirePresent(source.location()), target.list());
    }

    private void requireAccess() throws RefusedException {
        Permissions.require(source, source.access().mayRead(), "send snapshots");
        Permissions.require(target, target.access().mayReceive(), "receive snapshots");
    }

    private Plan draftPlan(ListingPair listings, Selection selection, Set<Name> namesInUse, Estimator sizes)
            throws IOException {
        requireAccess();
        Listing from = listings.source();
        Listing to = listings.target();
        if (to.kind() == Listing.Kind.SNAPSHOT) {
            throw new IOException(
                    "cannot copy into '" + target.location() + "': it is a read-only snapshot; name a directory");
        }
        if (to.diskFailed()) {
            throw new DiskStoppedException(target.location());
        }
        EndpointOracle oracle = new EndpointOracle(source, target, options.fileFlags(), sizes);
        Planner planner = new Planner(from, to, selection, namesInUse, oracle);
        if (source.traits().entriesNeedParents()) {
            return new ReplayPlanner(from, to, selection, planner, oracle).plan();
        }
        return target.traits().entriesNeedParents()
                ? new ChainStarts(to, options.connection().archive().fullEvery()).fit(planner.plan())
                : planner.plan();
    }

    private Plan sized(Plan plan, Estimator sizes) throws IOException {
        List<PlannedTransfer> steps = new ArrayList<>();
        for (PlannedTransfer step : plan.steps()) {
            steps.add(step.with(sizes.estimate(step.request(options.fileFlags()))));
        }
        return new Plan(steps, plan.present(), plan.conflicts(), plan.stale());
    }
}
