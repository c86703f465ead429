package io.jbtrfs.model;

import java.io.IOException;

/** Bytes that are not a valid name or relative path. */
public final class MalformedPathException extends IOException {
    private static final int LONGEST_QUOTE = 300;

    public MalformedPathException(Bytes path, String fault) {
        super("'" + (path.length() > LONGEST_QUOTE ? path.slice(0, LONGEST_QUOTE) + "..." : path)
                + "' is not a safe path: " + fault);
    }
}
