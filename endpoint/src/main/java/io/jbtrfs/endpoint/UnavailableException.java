package io.jbtrfs.endpoint;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A location that is not there at the moment, as with a host that is down or a disk that is unplugged. */
public abstract sealed class UnavailableException extends IOException
        permits UnreachableException, MissingLocationException {
    UnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
