package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.Throttle;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.PartialTransfer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Carries out the plans of one run, and remembers from one attempt to the next what has been sent. */
final class Transfers {
    private final Endpoint source;
    private final Endpoint target;
    private final boolean fileFlags;
    private final Exclusions exclusions;
    private final ReplicationListener listener;
    private final BooleanSupplier stopped;
    private final Throttle throttle;
    private final List<Transferred> done = new ArrayList<>();
    private final Set<Name> namesInUse = new HashSet<>();
    private final Map<Name, Attempts> unfinished = new LinkedHashMap<>();
    private final Map<UUID, String> unreadable = new HashMap<>();
    private volatile @Nullable IOException sourceDamage;
    private boolean gotFurther;

    private static final class Attempts {
        final long began = System.nanoTime();
        final AtomicLong bytes = new AtomicLong();
        PlannedTransfer step;
        Estimate start;

        Attempts(PlannedTransfer step, Estimate start) {
            this.step = step;
            this.start = start;
        }
    }

    Transfers(
            Endpoint source,
            Endpoint target,
            ReplicateOptions options,
            ReplicationListener listener,
            BooleanSupplier stopped) {
        this.source = source;
        this.target = target;
        this.fileFlags = options.fileFlags();
        this.exclusions = options.exclusions();
        this.listener = listener;
        this.stopped = stopped;
        // A link limits itself, after compression. With none, the limit is on the stream.
        boolean noLink = !source.traits().hasLink() && !target.traits().hasLink();
        this.throttle = new Throttle(noLink ? options.connection().limitRate() : 0);
    }

    /** False if it has met one of the {@link Obstacles}, so that the rest needs a new plan. */
    boolean carryOut(Plan plan) throws IOException {
        for (Pair pair : plan.present()) {
            // The link broke after the target had published it.
            for (Attempts attempts : List.copyOf(unfinished.values())) {
                if (attempts.step.snapshot().path().equals(pair.source().path())) {
                    finish(attempts);
                }
            }
        }

        for (PartialTransfer partial : plan.stale()) {
            target.discard(partial);
            listener.discarded(partial);
        }
        for (PlannedTransfer step : plan.steps()) {
            try {
                transfer(step);
            } catch (NameTakenException _) {
                unfinished.remove(step.name());
                namesInUse.add(step.name());
                return false;
            } catch (IOException e) {
                // The target may have put its own words around it.
                IOException damage = sourceDamage;
                if (damage == null) {
                    throw e;
                }
                sourceDamage = null;
                unfinished.remove(step.name());
                unreadable.put(step.snapshot().streamUuid(), FailureText.of(damage, FailureText.Reader.REMOTE));
                listener.unreadable(step);
                return false;
            }
        }
        return true;
    }

    List<Transferred> done() {
        return List.copyOf(done);
    }

    Obstacles obstacles() {
        return new Obstacles(Set.copyOf(namesInUse), Map.copyOf(unreadable));
    }

    /** Whether anything has become durable since this was last asked. */
    boolean gotFurther() {
        boolean answer = gotFurther;
        gotFurther = false;
        return answer;
    }

    private void transfer(PlannedTransfer planned) throws IOException {
        try (OutgoingStream stream = start(planned)) {
            Estimate start = stream.start();
            PlannedTransfer step = planned.with(
                    new Estimate(planned.estimatedBytes(), start.resumedAt(), start.nested(), start.restartReason()));
            PartialTransfer resume = step.resume();
            if (resume != null && start.restartReason() != null) {
                target.discard(resume);
                resume = null;
            }
            Attempts attempts = unfinished.computeIfAbsent(step.name(), _ -> new Attempts(step, start));
            gotFurther |= start.resumedAt() > attempts.start.resumedAt();
            attempts.step = step;
            attempts.start = start;
            listener.started(step);
            UUID uuid = step.snapshot().streamUuid();
            Instant created = ChainStarts.createdAt(step.snapshot());
            target.receive(
                    new ReceiveRequest(
                            step.name(),
                            uuid,
                            fileFlags,
                            exclusions,
                            resume,
                            step.estimatedBytes(),
                            created,
                            step.follows()),
                    () -> next(stream, attempts));
            finish(attempts);
        }
    }

    private StreamChunks.@Nullable Chunk next(OutgoingStream stream, Attempts attempts) throws IOException {
        if (stopped.getAsBoolean()) {
            throw new InterruptedIOException("stopped; the next run "
                    + (source.traits().resumes() && target.traits().resumes()
                            ? "continues from here"
                            : "starts this snapshot again"));
        }
        StreamChunks.Chunk chunk;
        try {
            chunk = stream.next();
        } catch (IOException e) {
            throw ofSource(e);
        }
        if (chunk != null) {
            int size = chunk.data().remaining();
            throttle.pass(size);
            attempts.bytes.addAndGet(size);
            listener.advanced(size);
        }
        return chunk;
    }

    private OutgoingStream start(PlannedTransfer step) throws IOException {
        try {
            return source.send(step.request(fileFlags));
        } catch (IOException e) {
            throw ofSource(e);
        }
    }

    private IOException ofSource(IOException failure) {
        if (Causes.isDamage(failure) && !(failure instanceof LinkLostException)) {
            sourceDamage = failure;
        }
        return failure;
    }

    private void finish(Attempts attempts) {
        Transferred transferred = new Transferred(
                attempts.step,
                attempts.bytes.get(),
                attempts.start.resumedAt(),
                attempts.start.nested(),
                Duration.ofNanos(System.nanoTime() - attempts.began));
        unfinished.remove(attempts.step.name());
        done.add(transferred);
        gotFurther = true;
        listener.finished(transferred);
    }
}
