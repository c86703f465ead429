package io.jbtrfs.jobs.config;

import io.jbtrfs.settings.Spelling;
import java.util.List;

/** The keys that each kind of table may have. */
public enum Keys {
    FILE("the top of the file", "version state-file lock-file metrics-file job"),
    JOB(
            "[[job]]",
            "name subvolume snapshots snapshot-name snapshot-when timestamp-format ignore-nested after-snapshot manual"
                    + " target " + Keys.SHARED),
    TARGET("[[job.target]]", "location scrub-every mount same-filesystem " + Keys.SHARED);

    private static final String SHARED = "keep keep-min week-starts day-starts max-age before after timeout optional"
            + " verify ssh-command remote-command key server-key compress limit-rate retries no-file-flags device"
            + " no-owner skip-xattr recipient identity full-every s3-endpoint";

    private final String heading;
    private final String names;

    Keys(String heading, String names) {
        this.heading = heading;
        this.names = names;
    }

    public List<String> names() {
        return List.of(names.split(" "));
    }

    String describeUnknown(String key) {
        for (Keys other : values()) {
            if (other.names().contains(key)) {
                return key.equals("target")
                        ? "unknown key 'target'; did you mean [[job.target]]?"
                        : "'" + key + "' belongs to " + other + ", not to " + this;
            }
        }
        return Spelling.unknown("key", key, names());
    }

    @Override
    public String toString() {
        return heading;
    }
}
