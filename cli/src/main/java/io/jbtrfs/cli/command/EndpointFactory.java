package io.jbtrfs.cli.command;

import io.jbtrfs.archive.ArchiveEndpoint;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.local.LocalEndpoint;
import io.jbtrfs.endpoint.local.LocalLocation;
import io.jbtrfs.endpoint.local.OwnPathResolver;
import io.jbtrfs.endpoint.local.PlainPathResolver;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.transport.client.RemoteEndpoint;
import io.jbtrfs.transport.client.SshLink;
import io.jbtrfs.transport.client.TlsClient;
import java.io.IOException;

/**
 * Opens the endpoint that a location names. Nothing else knows the implementations. Only a jbtrfs:// location loads
 * Netty, and a local one not even protobuf.
 */
public final class EndpointFactory {
    private EndpointFactory() {}

    /** Connects, if the location is remote. Whether its path exists shows at the first operation. */
    public static Endpoint open(Location location, ConnectOptions options) throws IOException {
        return switch (location) {
            case Location.Local local ->
                new LocalEndpoint(new LocalLocation(local.path(), new OwnPathResolver(options.images())));
            case Location.Ssh ssh -> RemoteEndpoint.connect(ssh, options, SshLink.dialer(ssh, options));
            case Location.Tls tls -> RemoteEndpoint.connect(tls, options, new TlsClient(tls, options));
            case Location.Archive _, Location.S3 _ ->
                ArchiveEndpoint.open(location, options.archive(), System.getenv());
        };
    }

    /** The same, with a line on stderr whenever the endpoint repeats a request. */
    public static Endpoint open(Location location, ConnectOptions options, Invocation invocation) throws IOException {
        Endpoint endpoint = open(location, options);
        endpoint.reportRetriesTo((cause, attempt, delay) -> Failures.noteRetry(invocation, cause, attempt, delay));
        return endpoint;
    }

    /** A directory on any filesystem, which receives snapshots as ordinary directories and can do nothing else. */
    public static Endpoint openPlain(HostPath directory) {
        return new LocalEndpoint(new LocalLocation(directory, new PlainPathResolver()));
    }
}
