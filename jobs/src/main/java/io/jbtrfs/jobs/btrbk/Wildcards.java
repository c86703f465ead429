package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Expands the '*' in a subvolume's path, against this machine. */
final class Wildcards {
    private Wildcards() {}

    /** Only subvolumes match, and of those no snapshot with a dated name. */
    static List<HostPath> subvolumes(HostPath pattern) {
        return expand(pattern).stream()
                .filter(HostFiles::isSubvolume)
                .filter(path -> DatedName.parse(Name.of(HostFiles.lastName(path).toLosslessText()), ZoneId.of("UTC"))
                        .isEmpty())
                .toList();
    }

    private static List<HostPath> expand(HostPath pattern) {
        if (pattern.bytes().indexOf('*', 0) < 0) {
            return List.of(pattern);
        }
        Pattern last = Pattern.compile(
                Arrays.stream(HostFiles.lastName(pattern).toLosslessText().split("\\*+", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining(".*")),
                Pattern.DOTALL);
        return expand(HostFiles.parent(pattern)).stream()
                .flatMap(directory -> HostFiles.names(directory).stream()
                        .filter(name ->
                                last.matcher(name.bytes().toLosslessText()).matches())
                        .map(directory::resolve))
                .toList();
    }
}
