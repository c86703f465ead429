package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.Spelling;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Collects the faults of one file, so that the user learns of them all at once. */
public final class Problems {
    private static final int MAX_SHOWN = 20;
    private static final int MAX_LENGTH = 600;

    private record Problem(int line, String text) {}

    private final HostPath file;
    private final List<Problem> found = new ArrayList<>();

    public Problems(HostPath file) {
        this.file = file;
    }

    /** The text of a settings file, however it was saved. */
    public static String textOf(HostPath file) throws ConfigurationException {
        try {
            return TextFile.read(file);
        } catch (IOException e) {
            throw new ConfigurationException(
                    List.of(e.getMessage() + (Causes.isDenial(e) ? "; run this as root" : suggestion(file))));
        }
    }

    /** What to add to a message about a path, if it is missing and another is spelled much like it. */
    static String suggestion(HostPath path) {
        return Spelling.nearestPath(path)
                .filter(near -> !near.equals(path))
                .map(near -> "; did you mean '" + near + "'?")
                .orElse("");
    }

    /** How messages refer to a line. */
    public String origin(int line) {
        return file + ", line " + line;
    }

    public void add(int line, String text) {
        String shown = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
        found.add(new Problem(line, origin(line) + ": " + ByteText.printable(shown)));
    }

    public void throwIfAny() throws ConfigurationException {
        if (!found.isEmpty()) {
            throw new ConfigurationException(found.stream()
                    .sorted(Comparator.comparingInt(Problem::line))
                    .map(Problem::text)
                    .distinct()
                    .limit(MAX_SHOWN)
                    .toList());
        }
    }
}
