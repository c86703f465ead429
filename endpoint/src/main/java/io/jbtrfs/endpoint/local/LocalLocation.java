package io.jbtrfs.endpoint.local;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.Optional;

/** A path on this machine, with the rules by which it is opened. Each operation opens it anew. */
public record LocalLocation(HostPath path, PathResolver resolver) {
    /** Empty if the path runs into an image that has no such directory. */
    Optional<OpenLocation> openIfPresent() throws IOException {
        return resolver.open(path, PathResolver.Use.READ);
    }

    OpenLocation open(PathResolver.Use use) throws IOException {
        return resolver.open(path, use)
                .orElseThrow(() -> new MissingLocationException("'" + path + "' does not exist"));
    }
}
