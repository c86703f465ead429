package io.jbtrfs.replication.jobs;

import io.jbtrfs.transport.ConnectOptions;
import io.jbtrfs.transport.Endpoint;
import io.jbtrfs.transport.Listing;
import io.jbtrfs.transport.Location;
import java.io.IOException;

/** Opens locations. {@link Endpoint#open} is the real one. */
public interface Endpoints {
    Endpoint open(Location location, ConnectOptions options) throws IOException;

    /** Lists a directory of snapshots. */
    default Listing list(Location location, ConnectOptions options) throws IOException {
        try (Endpoint endpoint = open(location, options)) {
            return Pruning.listDirectory(endpoint);
        }
    }
}
