package io.jbtrfs.archive.store;

import io.jbtrfs.endpoint.RetryListener;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;

/** The stores on one machine or in one bucket. */
public interface Stores extends Closeable {
    /** Whether it exists shows when it is used. */
    Store at(HostPath path);

    default void reportRetriesTo(RetryListener listener) {}

    @Override
    default void close() {}
}
