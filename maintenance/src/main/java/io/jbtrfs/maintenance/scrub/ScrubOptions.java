package io.jbtrfs.maintenance.scrub;

/**
 * The options of a scrub.
 *
 * @param readOnly repair nothing
 * @param force start even if another device of the filesystem is being scrubbed
 * @param ioClass as ionice(1) numbers it
 */
public record ScrubOptions(boolean readOnly, boolean force, int ioClass, int ioLevel) {
    public static final int IDLE = 3;
    static final ScrubOptions DEFAULT = new ScrubOptions(false, false, IDLE, 0);
}
