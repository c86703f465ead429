package io.jbtrfs.endpoint;

/** The directory or image does not exist, or is a bare mount point with no btrfs on it. */
public final class MissingLocationException extends UnavailableException {
    public MissingLocationException(String message) {
        super(message, null);
    }
}
