package io.jbtrfs.cli.output;

import io.jbtrfs.settings.Spelling;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Guesses which command or option was meant by an unknown word. */
final class Suggestions {
    /** What other backup tools call our commands. */
    private static final Map<String, String> SYNONYMS = Map.of(
            "backup", "run",
            "snapshot", "run",
            "restore", "replicate",
            "copy", "replicate",
            "sync", "replicate",
            "forget", "prune",
            "ls", "list");

    private Suggestions() {}

    static Optional<String> forWord(String word, Collection<String> valid) {
        List<String> completions =
                valid.stream().filter(each -> each.startsWith(word)).toList();
        return Optional.ofNullable(SYNONYMS.get(word))
                .filter(valid::contains)
                .or(() -> completions.size() == 1 ? Optional.of(completions.getFirst()) : Optional.empty())
                .or(() -> Spelling.nearest(
                        word,
                        valid.stream().filter(each -> !isLetterOption(each)).toList()));
    }

    /** Every such option is one slip away from every other, so none is a likely meaning. */
    private static boolean isLetterOption(String name) {
        return name.length() == 2 && name.startsWith("-");
    }
}
