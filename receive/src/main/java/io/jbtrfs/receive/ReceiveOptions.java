package io.jbtrfs.receive;

import java.util.List;

/**
 * How streams are applied.
 *
 * @param stopAtEnd stop at the first END, and read nothing after it
 * @param maxErrors stop at this many failed commands; 0 is never. Unless it is 1, a damaged subvolume is salvaged.
 * @param forceDecompress decode compressed extents even where they could be stored as they are
 * @param fileFlags restore chattr flags
 * @param noOwner skip what needs privilege
 * @param skipXattrs patterns, with * and ?, for the names of xattrs to leave out
 */
public record ReceiveOptions(
        boolean stopAtEnd,
        int maxErrors,
        boolean forceDecompress,
        boolean fileFlags,
        boolean noOwner,
        List<String> skipXattrs) {
    public static final ReceiveOptions DEFAULT = new ReceiveOptions(false, 1, false, false, false, List.of());

    public ReceiveOptions {
        skipXattrs = List.copyOf(skipXattrs);
    }
}
