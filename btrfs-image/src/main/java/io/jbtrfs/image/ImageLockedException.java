package io.jbtrfs.image;

import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.HostPath;
import java.time.Duration;

/** Another run kept an image for longer than we were told to wait. */
public final class ImageLockedException extends AdvisedException {
    ImageLockedException(HostPath image, Duration waited) {
        super(
                "'" + image + "' is still in use by another run after " + waited.toSeconds() + " s",
                null,
                new Advice.Always("try again later"),
                new Advice.WithOption("lock-timeout", "raise %s"));
    }
}
