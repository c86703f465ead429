package io.jbtrfs.maintenance.scrub;

import java.util.Locale;

/** In the order in which one device's state outranks another's in a summary. */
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

    public boolean isResumable() {
        return this == ABORTED || this == INTERRUPTED;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
