package io.jbtrfs.model;

import java.io.IOException;

/** Says that there is no room for what was to be written, so that deleting something may help. */
public class NoSpaceException extends IOException {
    public NoSpaceException(String message) {
        super(message);
    }
}
