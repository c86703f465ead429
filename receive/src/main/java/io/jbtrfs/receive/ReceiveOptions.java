package io.jbtrfs.receive;

import io.jbtrfs.model.Exclusions;

/**
 * How streams are applied.
 *
 * @param stopAtEnd stop at the first END, and read nothing after it
 * @param maxErrors stop at this many failed commands; 0 is never. Unless it is 1, a damaged subvolume is salvaged.
 * @param forceDecompress decode compressed extents even where they could be stored as they are
 * @param fileFlags restore chattr flags
 */
public record ReceiveOptions(
        boolean stopAtEnd, int maxErrors, boolean forceDecompress, boolean fileFlags, Exclusions exclusions) {
    public static final ReceiveOptions DEFAULT = new ReceiveOptions(false, 1, false, false, Exclusions.NONE);
}
