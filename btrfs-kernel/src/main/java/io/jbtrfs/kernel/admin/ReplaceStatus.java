package io.jbtrfs.kernel.admin;

import java.util.Optional;

/** The state of the running replacement of a device, or of the last one. Times are seconds since 1970. */
public record ReplaceStatus(
        State state, long permille, long started, long stopped, long writeErrors, long uncorrectableReadErrors) {
    /** In the kernel's order. */
    public enum State {
        NEVER_STARTED,
        RUNNING,
        FINISHED,
        CANCELED,
        SUSPENDED;

        static Optional<State> of(long code) {
            return code < 0 || code >= values().length ? Optional.empty() : Optional.of(values()[(int) code]);
        }
    }

    public boolean isRunning() {
        return state == State.RUNNING;
    }
}
