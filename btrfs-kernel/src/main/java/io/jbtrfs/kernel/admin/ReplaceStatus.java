package io.jbtrfs.kernel.admin;

/** The state of the running replacement of a device, or of the last one. Times are seconds since 1970. */
public record ReplaceStatus(
        State state, long permille, long started, long stopped, long writeErrors, long uncorrectableReadErrors) {
    /** In the kernel's order. */
    public enum State {
        NEVER_STARTED,
        RUNNING,
        FINISHED,
        CANCELED,
        SUSPENDED
    }

    public boolean isRunning() {
        return state == State.RUNNING;
    }
}
