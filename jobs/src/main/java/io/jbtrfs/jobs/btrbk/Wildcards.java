package io.jbtrfs.jobs.btrbk;

import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.retention.DatedName;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Expands the '*' in a subvolume's path, against this machine. */
final class Wildcards {
    private Wildcards() {}

    /** Only subvolumes match, and of those no snapshot with a dated name. What cannot be read may hide one, and fails. */
    static List<HostPath> subvolumes(HostPath pattern) throws BadSettingException {
        List<HostPath> subvolumes = new ArrayList<>();
        try {
            for (HostPath path : expand(pattern)) {
                if (HostFiles.isSubvolume(path)
                        && DatedName.parse(Name.of(HostFiles.lastName(path).toLosslessText()), ZoneId.of("UTC"))
                                .isEmpty()) {
                    subvolumes.add(path);
                }
            }
        } catch (IOException e) {
            throw new BadSettingException(String.valueOf(e.getMessage()), e);
        }
        return subvolumes;
    }

    private static List<HostPath> expand(HostPath pattern) throws IOException {
        if (pattern.bytes().indexOf('*', 0) < 0) {
            return List.of(pattern);
        }
        Pattern last = Pattern.compile(
                Arrays.stream(HostFiles.lastName(pattern).toLosslessText().split("\\*+", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining(".*")),
                Pattern.DOTALL);
        List<HostPath> matches = new ArrayList<>();
        for (HostPath directory : expand(HostFiles.parent(pattern))) {
            namesIfDirectory(directory).stream()
                    .filter(name -> last.matcher(name.bytes().toLosslessText()).matches())
                    .forEach(name -> matches.add(directory.resolve(name)));
        }
        return matches;
    }

    /** An earlier '*' matches files too, and directories that lack the next name. */
    private static List<Name> namesIfDirectory(HostPath path) throws IOException {
        try {
            return HostFiles.names(path);
        } catch (IOException e) {
            if (HostFiles.leadsNowhere(e)) {
                return List.of();
            }
            throw e;
        }
    }
}
