package io.jbtrfs.kernel.draft;

import io.jbtrfs.model.BytePath;
import java.io.Closeable;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the most recently used files or directories open, by path. What falls out is closed. */
final class OpenCache<T extends Closeable> implements Closeable {
    private final Map<BytePath, T> open = new LinkedHashMap<>(16, 0.75f, true);
    private final int capacity;

    OpenCache(int capacity) {
        this.capacity = capacity;
    }

    @Nullable
    T get(BytePath path) {
        return open.get(path);
    }

    T put(BytePath path, T value) throws IOException {
        open.put(path, value);
        if (open.size() > capacity) {
            Iterator<T> values = open.values().iterator();
            T eldest = values.next();
            values.remove();
            eldest.close();
        }
        return value;
    }

    /** Closes what is at or below a path. */
    void forget(BytePath path) throws IOException {
        for (Iterator<Map.Entry<BytePath, T>> entries = open.entrySet().iterator(); entries.hasNext(); ) {
            Map.Entry<BytePath, T> entry = entries.next();
            if (entry.getKey().isWithin(path)) {
                T value = entry.getValue();
                entries.remove();
                value.close();
            }
        }
    }

    @Override
    public void close() throws IOException {
        forget(BytePath.TOP);
    }
}
