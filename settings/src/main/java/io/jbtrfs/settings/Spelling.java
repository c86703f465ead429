package io.jbtrfs.settings;

import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Answers a mistyped word with the nearest valid one. */
public final class Spelling {
    private Spelling() {}

    /** The closest candidate, ignoring case, unless even that is no likely meaning. */
    public static Optional<String> nearest(String word, Collection<String> candidates) {
        String typed = word.toLowerCase(Locale.ROOT);
        String best = null;
        int bestDistance = Integer.MAX_VALUE;
        for (String candidate : candidates) {
            int limit = Math.max(1, candidate.length() / 2);
            int distance = distance(typed, candidate.toLowerCase(Locale.ROOT));
            if (distance <= limit && distance < bestDistance) {
                best = candidate;
                bestDistance = distance;
            }
        }
        return Optional.ofNullable(best);
    }

    /** Counts the slips between two words: a letter added, left out or mistyped, or two neighbours swapped. */
    static int distance(String one, String other) {
        // Each row has the distances from a prefix of one to every prefix of the other.
        int[] twoBack = {};
        int[] previous = {};
        for (int i = 0; i <= one.length(); i++) {
            int[] row = new int[other.length() + 1];
            for (int j = 0; j < row.length; j++) {
                if (i == 0 || j == 0) {
                    row[j] = i + j;
                    continue;
                }
                int mistyped = one.charAt(i - 1) == other.charAt(j - 1) ? 0 : 1;
                row[j] = Math.min(previous[j - 1] + mistyped, Math.min(previous[j], row[j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && one.charAt(i - 1) == other.charAt(j - 2)
                        && one.charAt(i - 2) == other.charAt(j - 1)) {
                    row[j] = Math.min(row[j], twoBack[j - 2] + 1);
                }
            }
            twoBack = previous;
            previous = row;
        }
        return previous[other.length()];
    }

    /** "unknown KIND 'word'; did you mean 'x'?", or with no near candidate, the list of them all. */
    public static String unknown(String kind, String word, Collection<String> candidates) {
        return "unknown " + kind + " '" + ByteText.printable(word) + "'; "
                + nearest(word, candidates)
                        .map(near -> "did you mean '" + ByteText.printable(near) + "'?")
                        .orElseGet(() -> "use one of " + ByteText.printable(String.join(", ", candidates)));
    }

    /** The value whose {@code toString} is the word, in any case. */
    public static <T> T choose(String kind, String word, T[] values) throws BadSettingException {
        for (T value : values) {
            if (value.toString().equalsIgnoreCase(word.strip())) {
                return value;
            }
        }
        throw new BadSettingException(
                unknown(kind, word, Arrays.stream(values).map(Object::toString).toList()));
    }

    /** The existing path that is spelled most like a missing one. */
    public static Optional<HostPath> nearestPath(HostPath path) {
        if (HostFiles.mayExist(path)) {
            return Optional.of(path);
        }
        return nearestPath(HostFiles.parent(path)).flatMap(directory -> nearestIn(directory, HostFiles.lastName(path)));
    }

    private static Optional<HostPath> nearestIn(HostPath directory, Bytes typed) {
        List<String> names;
        try {
            names = HostFiles.names(directory).stream()
                    .map(name -> name.bytes().toLosslessText())
                    .toList();
        } catch (IOException _) {
            // The caller is reporting the missing path already, and can do without a suggestion.
            return Optional.empty();
        }
        return nearest(typed.toLosslessText(), names).map(name -> directory.resolve(Name.of(name)));
    }
}
