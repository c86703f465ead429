package io.jbtrfs.cli.output;

/** Reports a command line that parses, but makes no sense. */
public final class UsageException extends RuntimeException {
    public UsageException(String message) {
        super(message);
    }
}
