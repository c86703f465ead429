package io.jbtrfs.model;

import java.io.IOException;

/** A subvolume's final name exists already. Nothing is ever replaced. */
public final class NameTakenException extends IOException {
    public NameTakenException(String message) {
        super(message);
    }

    public NameTakenException(HostPath path) {
        super("'" + path + "' already exists, and is never replaced; delete it or choose another directory");
    }
}
