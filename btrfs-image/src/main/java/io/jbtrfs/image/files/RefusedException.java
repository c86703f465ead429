package io.jbtrfs.image.files;

import java.io.IOException;

/** A change that btrfs does not allow. Like a {@link MisfitException}, it is thrown before anything has changed. */
public final class RefusedException extends IOException {
    public RefusedException(String message) {
        super(message);
    }
}
