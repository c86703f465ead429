package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Closes things in reverse order, unless it is cancelled because they have found an owner. */
public final class Cleanup implements Closeable {
    private final Deque<Closeable> pending = new ArrayDeque<>();

    /** Takes a step that a failure has made necessary. If the step fails too, that is added to the failure. */
    public static void after(Throwable failure, Closeable step) {
        try {
            step.close();
        } catch (IOException | RuntimeException later) {
            // What has failed once may throw the same exception again.
            if (!later.equals(failure)) {
                failure.addSuppressed(later);
            }
        }
    }

    public <T extends Closeable> T add(T resource) {
        pending.push(resource);
        return resource;
    }

    public void cancel() {
        pending.clear();
    }

    /** Closes all, whichever fail, and throws the first failure. */
    @Override
    public void close() throws IOException {
        try {
            while (!pending.isEmpty()) {
                pending.pop().close();
            }
        } catch (IOException | RuntimeException first) {
            while (!pending.isEmpty()) {
                after(first, pending.pop());
            }
            throw first;
        }
    }
}
