package io.jbtrfs.image.files;

import java.io.IOException;

/** A change that btrfs does not allow. Like a {@link TreeMismatchException}, it is thrown before anything has changed. */
public final class IllegalChangeException extends IOException {
    public IllegalChangeException(String message) {
        super(message);
    }
}
