package io.jbtrfs.jobs.status;

/** A reason why a job is not healthy. The message is a sentence for the user. */
public record Problem(Kind kind, String message) {
    /** The worst first. */
    public enum Kind {
        DAMAGED,
        STALE,
        EMPTY,
        FAILED
    }
}
