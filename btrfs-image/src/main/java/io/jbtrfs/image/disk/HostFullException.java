package io.jbtrfs.image.disk;

import java.io.IOException;

/** The disk that holds an image file refused a call for lack of room. The call may be tried again. */
public final class HostFullException extends IOException {
    public HostFullException(String message) {
        super(message);
    }
}
