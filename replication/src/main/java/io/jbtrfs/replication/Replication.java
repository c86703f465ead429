package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.model.TestOverrides;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
    private final ListingPair.Check check;
    private final Duration firstDelay = Duration.ofMillis(TestOverrides.retryMillis(1000));
    private final StopSignal stop;
    private final Semaphore idle = new Semaphore(1);

    public Replication(Endpoint source, Endpoint target, ReplicateOptions options) {
        this(source, target, options, new StopSignal());
    }

    /** The check sees the listings that this takes itself. */
    public Replication(Endpoint source, Endpoint target, ReplicateOptions options, ListingPair.Check check) {
        this(source, target, options, new StopSignal(), check);
    }

    public Replication(Endpoint source, Endpoint target, ReplicateOptions options, StopSignal stop) {
        this(source, target, options, stop, _ -> {});
    }

    private Replication(
            Endpoint source, Endpoint target, ReplicateOptions options, StopSignal stop, ListingPair.Check check) {
        this.stop = stop;
        this.check = check;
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
        return sized(draftPlan(listings, selection, Obstacles.NONE, sizes), sizes);
    }

    /**
     * A snapshot that the source cannot read is a conflict, and the others are still sent. Any other failure that lasts ends
     * it, and the listener has then heard of the snapshots that are done.
     */
    public Outcome run(Selection selection, ReplicationListener listener) throws IOException {
        return run(null, selection, listener);
    }

    /** The same, with the first plan made from the caller's listings, if it has any. */
    public Outcome run(@Nullable ListingPair listings, Selection selection, ReplicationListener listener)
            throws IOException {
        idle.acquireUninterruptibly();
        try (StopSignal.Stretch _ = stop.whileUsing(source.location(), target.location())) {
            return runWithRetries(listings, selection, listener);
        } finally {
            idle.release();
        }
    }

    private Outcome runWithRetries(@Nullable ListingPair given, Selection selection, ReplicationListener listener)
            throws IOException {
        Transfers transfers = new Transfers(source, target, options, listener, stop::isRequested);
        Plan first = null;
        int failures = 0;
        // Each later attempt looks again: after a lost link, only the target knows how much has arrived.
        for (ListingPair known = given; ; known = null) {
            try {
                ListingPair listings = known == null ? look() : known;
                Plan draft = draftPlan(listings, selection, transfers.obstacles(), source::estimate);
                Plan plan = listener.wantsSizes() || target.traits().needsSizeInAdvance()
                        ? sized(draft, source::estimate)
                        : draft;
                first = first == null ? plan : first;
                listener.planned(plan);
                if (carryOut(plan, transfers)) {
                    return new Outcome(transfers.done(), first.present(), plan.conflicts());
                }
            } catch (LinkLostException | UnreachableException | OccupiedException e) {
                failures = transfers.gotFurther() ? 1 : failures + 1;
                boolean waitedOut = e instanceof UnreachableException away && away.isWaitedOut();
                if (waitedOut || failures > options.retries() || stop.isRequested()) {
                    throw e;
                }
                Duration doubled = firstDelay.multipliedBy(1L << Math.min(failures - 1, 20));
                Duration delay = doubled.compareTo(LONGEST_DELAY) < 0 ? doubled : LONGEST_DELAY;
                listener.retrying(e, failures, delay);
                if (stop.comesWithin(delay)) {
                    throw e;
                }
            }
        }
    }

    /** From another thread: makes {@link #run} fail, and waits a while for the target to checkpoint what has arrived. */
    public void stop() {
        stop.request();
        try {
            if (idle.tryAcquire(STOP_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                idle.release();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean carryOut(Plan plan, Transfers transfers) throws IOException {
        try {
            return transfers.carryOut(plan);
        } catch (IOException e) {
            throw Causes.isNoSpace(e) ? withSizes(e, plan) : e;
        }
    }

    private IOException withSizes(IOException noSpace, Plan plan) {
        try {
            return new IOException(
                    noSpace.getMessage() + "; " + sized(plan, source::estimate).describeSpace(), noSpace);
        } catch (IOException _) {
            return noSpace;
        }
    }

    private ListingPair look() throws IOException {
        requireAccess();
        ListingPair listings = new ListingPair(source.list().requirePresent(source.location()), target.list());
        check.accept(listings);
        return listings;
    }

    private void requireAccess() throws RefusedException {
        Permissions.require(source, source.access().mayRead(), "send snapshots");
        Permissions.require(target, target.access().mayReceive(), "receive snapshots");
    }

    private Plan draftPlan(ListingPair listings, Selection selection, Obstacles obstacles, Estimator sizes)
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
        target.requireSupportFor(options.exclusions());
        EndpointOracle oracle = new EndpointOracle(source, target, options.digestScope(), sizes);
        Planner planner = new Planner(from, to, selection, obstacles, oracle);
        if (source.traits().entriesNeedParents()) {
            return new ReplayPlanner(from, to, selection, planner, oracle).plan();
        }
        return target.traits().entriesNeedParents()
                ? new ChainStarts(from, to, options.connection().archive().fullEvery()).fit(planner.plan())
                : planner.plan().resumingOnlyWith(options.exclusions());
    }

    private Plan sized(Plan plan, Estimator sizes) throws IOException {
        List<PlannedTransfer> steps = new ArrayList<>();
        for (PlannedTransfer step : plan.steps()) {
            steps.add(step.estimate() == null ? sized(step, sizes) : step);
        }
        return plan.withSteps(steps);
    }

    private PlannedTransfer sized(PlannedTransfer step, Estimator sizes) throws IOException {
        try {
            return step.with(sizes.estimate(step.request(options.fileFlags())));
        } catch (IOException e) {
            if (Causes.isDamage(e)) {
                // Its transfer will say so, and must not keep the others from theirs.
                return step;
            }
            throw e;
        }
    }
}
