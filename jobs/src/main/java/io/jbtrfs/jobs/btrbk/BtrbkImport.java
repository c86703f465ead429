package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.jobs.config.Problems;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The jobs of a btrbk.conf.
 *
 * @param toml in the form of {@link io.jbtrfs.model.Bytes#toLosslessText}
 * @param notes one line for each thing that was not carried over, or needs the user's attention
 */
public record BtrbkImport(String toml, List<String> notes) {
    private static final String GOING_BACK =
            "going back to btrbk: replicas now keep chattr flags, and btrbk can fail on a parent"
                    + " with an immutable, append-only or NOCOW file; to keep that way open, add 'no-file-flags = true' to each job"
                    + " before its first run";

    public static BtrbkImport read(HostPath file) throws ConfigurationException {
        return parse(file, Problems.textOf(file));
    }

    static BtrbkImport parse(HostPath file, String text) throws ConfigurationException {
        Problems problems = new Problems(file);
        SortedMap<Integer, String> notes = new TreeMap<>();
        List<Scope> subvolumes = new BtrbkParser(problems, notes).parse(text);
        if (subvolumes.isEmpty()) {
            throw new ConfigurationException(List.of("'" + file + "' names no subvolume"));
        }
        JobWriter writer = new JobWriter(notes, subvolumes.getFirst());
        for (Scope subvolume : subvolumes) {
            try {
                writer.add(subvolume);
            } catch (BadSettingException e) {
                problems.add(subvolume.innermost().line, String.valueOf(e.getMessage()));
            }
        }
        problems.throwIfAny();
        List<String> lines = new ArrayList<>();
        notes.forEach((line, note) -> lines.add(problems.origin(line) + ": " + ByteText.printable(note)));
        if (writer.hasTargets()) {
            lines.add(GOING_BACK);
        }
        return new BtrbkImport(writer.toml(), List.copyOf(lines));
    }
}
