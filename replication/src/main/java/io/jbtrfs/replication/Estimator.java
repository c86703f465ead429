package io.jbtrfs.replication;

import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.SendRequest;
import java.io.IOException;

/** Tells the size of a stream. The source does that, except for a snapshot that has yet to be taken. */
public interface Estimator {
    Estimate estimate(SendRequest request) throws IOException;
}
