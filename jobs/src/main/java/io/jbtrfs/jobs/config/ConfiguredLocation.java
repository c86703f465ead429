package io.jbtrfs.jobs.config;

import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.linux.HostFiles;
import java.util.Optional;

/**
 * A location that the file names.
 *
 * @param origin the file and line, for messages
 */
public record ConfiguredLocation(Location location, String origin) {
    /** Whether it is the same directory, as far as that shows without asking another machine. */
    public boolean isSame(ConfiguredLocation other) {
        if (location.isOnThisMachine()) {
            return isOnMachineOf(other) && HostFiles.isSame(location.path(), other.location.path());
        }
        return isOnMachineOf(other) && location.path().equals(other.location.path());
    }

    /** For a path on this machine that does not exist, a message with its line and the nearest that does. */
    public Optional<String> whyMissing() {
        if (!location.isOnThisMachine() || HostFiles.mayExist(location.path())) {
            return Optional.empty();
        }
        return Optional.of(origin + ": '" + location + "' does not exist" + Problems.suggestion(location.path()));
    }

    boolean isOnMachineOf(ConfiguredLocation other) {
        return location.machine().equalsIgnoreCase(other.location.machine());
    }
}
