package io.jbtrfs.send;

import io.jbtrfs.model.Link;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * How one inode's names differ. Nothing before is a new directory, nothing after a deletion. Where a number is reused,
 * the old inode goes by its negative, here and in the links.
 */
record NameChange(long inode, boolean directory, List<Link> before, List<Link> after) {
    /** The names that it loses, in order. */
    List<Link> lost() {
        return without(before, after);
    }

    /** The names that it gains, in order. */
    List<Link> gained() {
        return without(after, before);
    }

    private static List<Link> without(List<Link> links, List<Link> unwanted) {
        if (unwanted.isEmpty()) {
            return links;
        }
        Set<Link> excluded = new HashSet<>(unwanted);
        return links.stream().filter(link -> !excluded.contains(link)).toList();
    }
}
