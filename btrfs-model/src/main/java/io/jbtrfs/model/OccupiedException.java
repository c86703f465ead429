package io.jbtrfs.model;

import java.io.IOException;

/** Somebody else has the image, the partial transfer or the server's last free connection. Later may do. */
public final class OccupiedException extends IOException {
    public OccupiedException(String message) {
        super(message);
    }
}
