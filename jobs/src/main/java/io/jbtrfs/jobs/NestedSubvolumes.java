package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.config.TomlText;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;

/** Finds the subvolumes inside a job's own that nothing backs up. */
public final class NestedSubvolumes {
    private NestedSubvolumes() {}

    public static List<String> warnings(
            Configuration configuration, Job job, ConfiguredLocation subvolume, LiveSubvolume live) {
        return live.nested().stream()
                .filter(path -> job.ignoredNested().stream().noneMatch(path::isWithin))
                .filter(path -> configuration.jobs().stream().noneMatch(any -> accountsFor(any, subvolume, path)))
                .map(path -> "the nested subvolume '" + subvolume.location().resolve(path)
                        + "' is not backed up; give it a job, or add "
                        + ByteText.printable(TomlText.quote(path.bytes().toLosslessText()))
                        + " to ignore-nested")
                .toList();
    }

    /** Whether it is the job's subvolume, or one of its snapshots or replicas, or the place for those. */
    private static boolean accountsFor(Job job, ConfiguredLocation top, BytePath path) {
        if (job.subvolume() != null && job.subvolume().isSame(below(top, path))) {
            return true;
        }
        boolean dated = DatedName.parse(path.name(), ZoneId.of("UTC")).isPresent();
        return Stream.concat(Stream.of(job.snapshots()), job.targets().stream().map(Target::place))
                .anyMatch(directory -> directory.isSame(below(top, path))
                        || (dated && directory.isSame(below(top, path.parent())))
                        || (path.name().equals(Name.of("snapshot"))
                                && directory.isSame(below(top, path.parent().parent()))));
    }

    private static ConfiguredLocation below(ConfiguredLocation top, BytePath path) {
        return new ConfiguredLocation(top.location().resolve(path), top.origin());
    }
}
