package io.jbtrfs.maintenance.scrub;

import java.util.Locale;

/** The states of a device's scrub, in the order in which one outranks another in a summary. */
public enum ScrubState {
    NEVER,
    FINISHED,
    /** Its process or its machine died. */
    INTERRUPTED,
    /** Canceled, or stopped by an error. */
    ABORTED,
    RUNNING;

    /** Begun, with no end on record. */
    public boolean isOpen() {
        return this == INTERRUPTED || this == RUNNING;
    }

    boolean isResumable() {
        return this == ABORTED || this == INTERRUPTED;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
