package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Tells by mount's own words, in the C locale, a disk that is absent from one that is there and will not mount. */
final class MountFailures {
    private static final Pattern ABSENT = Pattern.compile("(?i)can't find [A-Z]+=|special device .* does not exist"
            + "|Can't lookup blockdev|no medium found|failed to setup loop device|No route to host|is unreachable"
            + "|Connection (?:refused|timed out)|Host is down|resolve|Unable to find suitable address");

    private MountFailures() {}

    /** The first line has the cause; the last only points to dmesg. */
    static IOException of(HostPath point, List<String> output, IOException failure) {
        if (output.isEmpty()) {
            return failure;
        }
        String message = "cannot mount '" + point + "': " + output.getFirst();
        return output.stream().anyMatch(ABSENT.asPredicate())
                ? new MissingLocationException(message)
                : new IOException(message, failure);
    }
}
