package io.jbtrfs.model;

import java.util.List;
import java.util.TreeSet;

/**
 * What a receiver leaves out of a replica on purpose, and what a comparison therefore ignores.
 *
 * @param noOwner whether to leave out what needs privilege: owners, device nodes, some xattrs and the locking flags
 * @param xattrPatterns patterns, with * and ?, for the names of further xattrs; sorted, and each only once
 */
public record Exclusions(boolean noOwner, List<String> xattrPatterns) {
    public static final Exclusions NONE = new Exclusions(false, List.of());

    private static final Bytes TRUSTED = Bytes.of("trusted.");
    private static final Bytes SECURITY = Bytes.of("security.");

    public Exclusions {
        xattrPatterns = xattrPatterns.isEmpty() ? List.of() : List.copyOf(new TreeSet<>(xattrPatterns));
    }

    public boolean isEmpty() {
        return !noOwner && xattrPatterns.isEmpty();
    }

    public boolean excludesXattr(Bytes name) {
        return matchesPattern(name) || (noOwner && (name.startsWith(TRUSTED) || name.startsWith(SECURITY)));
    }

    public boolean matchesPattern(Bytes xattr) {
        for (String pattern : xattrPatterns) {
            if (matches(
                    pattern.codePoints().toArray(),
                    xattr.toLosslessText().codePoints().toArray())) {
                return true;
            }
        }
        return false;
    }

    /** A server takes patterns from its clients, and a regular expression with many stars would run for ever. */
    private static boolean matches(int[] pattern, int[] name) {
        int next = 0;
        int afterStar = -1;
        int starEnd = 0;
        for (int at = 0; at < name.length; ) {
            if (next < pattern.length && pattern[next] == '*') {
                afterStar = ++next;
                starEnd = at;
            } else if (next < pattern.length && (pattern[next] == '?' || pattern[next] == name[at])) {
                next++;
                at++;
            } else if (afterStar >= 0) {
                next = afterStar;
                at = ++starEnd;
            } else {
                return false;
            }
        }
        while (next < pattern.length && pattern[next] == '*') {
            next++;
        }
        return next == pattern.length;
    }
}
