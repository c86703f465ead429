package io.jbtrfs.image.disk;

import io.jbtrfs.model.NoSpaceException;

/** The disk that holds an image file refused a call for lack of room. The call may be tried again. */
public final class HostFullException extends NoSpaceException {
    public HostFullException(String message) {
        super(message);
    }
}
