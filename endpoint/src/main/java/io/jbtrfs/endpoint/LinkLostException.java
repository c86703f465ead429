package io.jbtrfs.endpoint;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A connection broke or fell silent. The endpoint's next call connects again. */
public final class LinkLostException extends IOException {
    public LinkLostException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
