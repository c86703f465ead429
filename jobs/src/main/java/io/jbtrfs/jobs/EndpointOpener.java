package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import java.io.IOException;

/** Opens locations for the jobs, which know no implementation. */
public interface EndpointOpener {
    Endpoint open(Location location, ConnectOptions options) throws IOException;
}
