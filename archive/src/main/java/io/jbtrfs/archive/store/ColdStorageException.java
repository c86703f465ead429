package io.jbtrfs.archive.store;

import java.io.IOException;

/** Says that a file is kept where it cannot be read until its owner has asked for it. */
public final class ColdStorageException extends IOException {
    public ColdStorageException(String message) {
        super(message);
    }
}
