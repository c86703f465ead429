package io.jbtrfs.transport;

import io.jbtrfs.transport.archive.ArchiveEndpoint;
import java.io.IOException;

/** Picks the implementation for a location. Only a jbtrfs:// one loads Netty, and a local one not even protobuf. */
final class Endpoints {
    private Endpoints() {}

    static Endpoint open(Location location, ConnectOptions options) throws IOException {
        return switch (location) {
            case Location.Local local ->
                new LocalEndpoint(local.path(), new OwnPlaces(options.images()), Liveness.ALWAYS);
            case Location.Ssh ssh ->
                RemoteEndpoint.connect(ssh, ssh.host(), options, () -> SshLink.connect(ssh, options));
            case Location.Tls tls -> RemoteEndpoint.connect(tls, tls.host(), options, new TlsClient(tls, options));
            case Location.Archive _, Location.S3 _ ->
                ArchiveEndpoint.open(location, options.archive(), System.getenv());
        };
    }
}
