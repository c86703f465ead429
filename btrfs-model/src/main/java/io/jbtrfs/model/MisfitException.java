package io.jbtrfs.model;

import java.io.IOException;

/** A change that the tree's state rules out: a name is missing or taken, has the wrong type, or a file is too short. */
public final class MisfitException extends IOException {
    public MisfitException(String message) {
        super(message);
    }

    public MisfitException(String message, Throwable cause) {
        super(message, cause);
    }
}
