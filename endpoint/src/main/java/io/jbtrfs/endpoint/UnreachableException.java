package io.jbtrfs.endpoint;

import org.jspecify.annotations.Nullable;

/** No connection could be made. A host that answers and rejects our key is a {@link RefusedException} instead. */
public final class UnreachableException extends UnavailableException {
    private final boolean waitedOut;

    public UnreachableException(String message, @Nullable Throwable cause) {
        this(message, cause, false);
    }

    public UnreachableException(String message, @Nullable Throwable cause, boolean waitedOut) {
        super(message, cause);
        this.waitedOut = waitedOut;
    }

    /** Whether the endpoint has itself repeated the request for as long as is reasonable. */
    public boolean isWaitedOut() {
        return waitedOut;
    }
}
