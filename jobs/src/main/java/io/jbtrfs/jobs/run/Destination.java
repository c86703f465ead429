package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.HostPath;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * What a target may have to itself, so that two that are equal are never worked on at once, and hang together if at all.
 *
 * @param place a server, or a directory or an image on this machine
 */
record Destination(
        Location place,
        @Nullable String sshCommand,
        @Nullable URI s3Endpoint) {
    static Destination of(Target target) {
        ConnectOptions options = target.options().connection();
        return switch (target.location()) {
            case Location.Local(HostPath path) ->
                new Destination(new Location.Local(HostFiles.realPath(HostFiles.enclosingFile(path))), null, null);
            // It may be on a network filesystem that hangs, so it is not looked up.
            case Location.Archive archive -> new Destination(archive, null, null);
            // Two paths there may run into one image.
            case Location remote ->
                new Destination(
                        remote.withPath(HostPath.of("/")),
                        options.sshCommand(),
                        options.archive().s3Endpoint());
        };
    }
}
