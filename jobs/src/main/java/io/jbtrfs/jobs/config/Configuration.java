package io.jbtrfs.jobs.config;

import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A jobs file.
 *
 * @param lockFile what a run locks, so that no two overlap
 */
public record Configuration(
        List<Job> jobs,
        HostPath stateFile,
        HostPath lockFile,
        @Nullable HostPath metricsFile) {
    /** Reads a file. Where it names no state file, the given one is used. */
    public static Configuration read(HostPath file, HostPath defaultStateFile) throws ConfigurationException {
        return parse(file, Problems.textOf(file), defaultStateFile);
    }

    /** The file is only for messages. */
    public static Configuration parse(HostPath file, String text, HostPath defaultStateFile)
            throws ConfigurationException {
        return ConfigurationReader.read(file, text, defaultStateFile);
    }

    /** The named jobs, in the file's order. With no names, all that are not manual. */
    public List<Job> select(List<String> names) throws BadSettingException {
        List<String> known = jobs.stream().map(Job::name).toList();
        for (String name : names) {
            if (!known.contains(name)) {
                throw new BadSettingException(Spelling.unknown("job", name, known));
            }
        }
        return jobs.stream()
                .filter(job -> names.isEmpty() ? !job.manual() : names.contains(job.name()))
                .toList();
    }
}
