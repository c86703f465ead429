package io.jbtrfs.cli;

/** A command line that parses, but makes no sense. */
final class UsageException extends RuntimeException {
    UsageException(String message) {
        super(message);
    }
}
