package io.jbtrfs.endpoint;

import org.jspecify.annotations.Nullable;

/** No connection could be made. A host that answers and rejects our key is a {@link RefusedException} instead. */
public final class UnreachableException extends UnavailableException {
    public UnreachableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
