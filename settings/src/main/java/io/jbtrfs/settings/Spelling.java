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
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;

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
            int distance = new DamerauLevenshteinDistance(limit).apply(typed, candidate.toLowerCase(Locale.ROOT));
            if (distance >= 0 && distance < bestDistance) {
                best = candidate;
                bestDistance = distance;
            }
        }
        return Optional.ofNullable(best);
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
