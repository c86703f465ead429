package io.jbtrfs.stream;

import java.io.IOException;

/** Input that breaks the stream format. The message names the offset, the command and path if known, and the cause. */
public final class StreamException extends IOException {
    private final long offset;
    private final boolean skippable;

    private StreamException(String message, long offset, boolean skippable) {
        super(message);
        this.offset = offset;
        this.skippable = skippable;
    }

    static StreamException fatal(long offset, String cause) {
        return new StreamException("stream offset " + offset + ": " + cause, offset, false);
    }

    static StreamException inCommand(long offset, String command, String cause, boolean skippable) {
        return new StreamException("stream offset " + offset + ", " + command + ": " + cause, offset, skippable);
    }

    static StreamException refusing(long offset, Command command, IOException cause) {
        return inCommand(offset, Commands.describe(command), String.valueOf(cause.getMessage()), false);
    }

    /** Where the faulty command or header begins, counted from the start of the input. */
    public long offset() {
        return offset;
    }

    /** Whether the reader has stepped over just the faulty command, so that {@link StreamReader#next()} can go on. */
    public boolean isSkippable() {
        return skippable;
    }
}
