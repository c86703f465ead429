package io.jbtrfs.transport;

import java.io.IOException;

/** Something at an endpoint already has the name that a snapshot was to get. It is left alone. */
public final class NameInUseException extends IOException {
    public NameInUseException(String message) {
        super(message);
    }
}
