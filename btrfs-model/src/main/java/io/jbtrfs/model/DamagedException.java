package io.jbtrfs.model;

import java.io.IOException;

/** Stored or transmitted bytes that break their format's rules. */
public final class DamagedException extends IOException {
    public DamagedException(String message) {
        super(message);
    }

    public DamagedException(String message, Throwable cause) {
        super(message, cause);
    }
}
