package io.jbtrfs.model;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Closes things in reverse order, unless it is cancelled because they have found an owner. */
public final class Cleanup implements Closeable {
    private final Deque<Closeable> pending = new ArrayDeque<>();

    public <T extends Closeable> T add(T resource) {
        pending.push(resource);
        return resource;
    }

    public void cancel() {
        pending.clear();
    }

    @Override
    public void close() throws IOException {
        IOException first = null;
        while (!pending.isEmpty()) {
            try {
                pending.pop().close();
            } catch (IOException e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
