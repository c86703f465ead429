package io.jbtrfs.model;

import java.io.IOException;

/** A change that the tree's state rules out: a name is missing or taken, has the wrong type, or a file is too short. */
public final class TreeMismatchException extends IOException {
    public TreeMismatchException(String message) {
        super(message);
    }

    public TreeMismatchException(String message, Throwable cause) {
        super(message, cause);
    }
}
