package io.jbtrfs.image;

import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.time.Duration;

/** Another run kept an image for longer than we were told to wait. */
public final class ImageLockedException extends IOException {
    ImageLockedException(HostPath image, Duration waited) {
        super("'" + image + "' is still in use by another run after " + waited.toSeconds()
                + " s; try again later, or raise --lock-timeout");
    }
}
