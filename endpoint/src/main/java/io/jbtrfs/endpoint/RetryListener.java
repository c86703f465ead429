package io.jbtrfs.endpoint;

import java.io.IOException;
import java.time.Duration;

/** Hears that a request has failed and will be repeated. Calls may come from any thread. */
public interface RetryListener {
    RetryListener NONE = (_, _, _) -> {};

    void retrying(IOException cause, int attempt, Duration delay);
}
