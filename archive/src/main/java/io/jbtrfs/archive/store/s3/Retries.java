package io.jbtrfs.archive.store.s3;

import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.model.TestOverrides;
import io.jbtrfs.model.Threads;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * Makes the requests to a bucket, and repeats them through an outage: for half an hour while a transfer is at stake, and
 * otherwise for a minute. An interrupt ends a request or a pause at once.
 */
final class Retries {
    private static final int LONGEST_DELAY_FACTOR = 30;

    /** For a server that has not answered yet, and may just be away. */
    private static final int FIRST_ATTEMPTS = 3;

    /** A request is given up when either its attempts or its time are spent. */
    private enum Patience {
        TIDYING(3, 1),
        BRIEF(8, 3),
        /** Nothing has arrived that giving up would cost, but a part may take long to send. */
        FIRST_PART(8, 90),
        LONG(65, 90);

        final int attempts;
        final int silences;

        Patience(int attempts, int silences) {
            this.attempts = attempts;
            this.silences = silences;
        }

        boolean isOfTransfer() {
            return this == FIRST_PART || this == LONG;
        }
    }

    interface Request<T extends @Nullable Object> {
        /** An IOException counts as a broken connection. An attempt that was given up may outlast the next one's start. */
        T make() throws IOException;
    }

    private final Duration firstDelay;
    private final Duration silence;
    private final AtomicInteger uploads = new AtomicInteger();
    private volatile RetryListener listener = RetryListener.NONE;

    /** Whether a request has succeeded since the last one was given up. */
    private volatile boolean serving;

    private volatile boolean partArrived;

    Retries() {
        this(Duration.ofMillis(TestOverrides.s3RetryMillis(1000)), Duration.ofSeconds(20));
    }

    /** The silence is how long a first attempt waits for its answer, and the unit of all patience. */
    Retries(Duration firstDelay, Duration silence) {
        this.firstDelay = firstDelay;
        this.silence = silence;
    }

    void reportTo(RetryListener listener) {
        this.listener = listener;
    }

    void uploadBegan() {
        if (uploads.getAndIncrement() == 0) {
            partArrived = false;
        }
    }

    /** Until {@link #uploadEnded}, giving up any request would cost what has been uploaded. */
    void partArrived() {
        partArrived = true;
    }

    void uploadEnded() {
        uploads.decrementAndGet();
    }

    /** The action follows "cannot" in a message. */
    <T extends @Nullable Object> T run(String action, Request<T> request) throws IOException {
        return run(action, false, request);
    }

    <T extends @Nullable Object> T run(String action, boolean downloadAtStake, Request<T> request) throws IOException {
        boolean atStake = downloadAtStake || uploads.get() > 0;
        Patience forTransfer = downloadAtStake || partArrived ? Patience.LONG : Patience.FIRST_PART;
        return repeat(action, atStake && serving ? forTransfer : Patience.BRIEF, request);
    }

    /** For tidying up, which a later run can finish. */
    void tryBriefly(String action, Runnable request) throws InterruptedIOException {
        try {
            repeat(action, Patience.TIDYING, () -> {
                request.run();
                return true;
            });
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException _) {
            // Nothing depends on it.
        }
    }

    private <T extends @Nullable Object> T repeat(String action, Patience patience, Request<T> request)
            throws IOException {
        long began = System.nanoTime();
        long deadline = began + silence.toNanos() * patience.silences;
        Exception badAnswer = null;
        for (int attempt = 1; ; attempt++) {
            try {
                // A transfer's requests may take as long as their bytes keep moving.
                long limit = patience.isOfTransfer()
                        ? Long.MAX_VALUE
                        : attempt == 1 ? silence.toNanos() : deadline - System.nanoTime();
                T result = once(request, limit);
                serving = true;
                return result;
            } catch (SdkException | IOException | UncheckedIOException e) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException("cannot " + action + ": interrupted");
                }
                if (!S3Failures.mayPass(e)) {
                    throw S3Failures.lasting(action, e);
                }
                badAnswer = e instanceof S3Exception || (!patience.isOfTransfer() && !S3Failures.isOfNetwork(e))
                        ? e
                        : badAnswer;
                Duration delay =
                        firstDelay.multipliedBy(Math.min(1L << Math.min(attempt - 1, 20), LONGEST_DELAY_FACTOR));
                boolean spent = attempt >= patience.attempts || deadline - System.nanoTime() <= delay.toNanos();
                if (spent || (!serving && !(badAnswer instanceof S3Exception) && attempt >= FIRST_ATTEMPTS)) {
                    throw giveUp(action, patience, e, badAnswer, System.nanoTime() - began >= silence.toNanos() / 2);
                }
                listener.retrying(new IOException(S3Failures.message(action, e), e), attempt, delay);
                pause(delay);
            }
        }
    }

    private IOException giveUp(
            String action, Patience patience, Exception last, @Nullable Exception badAnswer, boolean tookLong) {
        if (patience != Patience.TIDYING) {
            serving = false;
        }
        String message = S3Failures.message(action, last);
        if (patience.isOfTransfer() && !(last instanceof S3Exception)) {
            return new LinkLostException(message, last);
        }
        if (badAnswer != null) {
            return new IOException(S3Failures.message(action, badAnswer), badAnswer);
        }
        return new UnreachableException(message, last, tookLong);
    }

    /** Only on a virtual thread does an interrupt end the wait for a socket. */
    private static <T extends @Nullable Object> T once(Request<T> request, long limitNanos) throws IOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException();
        }
        FutureTask<T> task = new FutureTask<>(request::make);
        Thread.startVirtualThread(task);
        try {
            return task.get(limitNanos, TimeUnit.NANOSECONDS);
        } catch (ExecutionException _) {
            return Threads.result(task);
        } catch (TimeoutException _) {
            throw new SocketTimeoutException("the server does not answer");
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            task.cancel(true);
        }
    }

    private static void pause(Duration delay) throws InterruptedIOException {
        try {
            Thread.sleep(delay);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
