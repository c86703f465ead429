package io.jbtrfs.endpoint;

import java.io.IOException;

/** The far side does not allow this: the key is unknown, the access level too low, or the path not the client's. */
public final class RefusedException extends IOException {
    public RefusedException(String message) {
        super(message);
    }
}
