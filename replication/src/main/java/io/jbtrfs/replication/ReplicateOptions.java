package io.jbtrfs.replication;

import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.model.Exclusions;

/**
 * Every option of {@code replicate}.
 *
 * @param connection what both endpoints are to be opened with
 * @param retries how often in a row to try again when the link is lost and no attempt gets further
 */
public record ReplicateOptions(ConnectOptions connection, boolean fileFlags, Exclusions exclusions, int retries) {
    /** With the backoff this waits two minutes, which outlasts a far side that has yet to notice the loss. */
    public static final int DEFAULT_RETRIES = 8;

    public static final ReplicateOptions DEFAULT =
            new ReplicateOptions(ConnectOptions.DEFAULT, true, Exclusions.NONE, DEFAULT_RETRIES);

    /** What a replica that was made with these options shares with its source. */
    public DigestScope digestScope() {
        return new DigestScope(fileFlags, exclusions);
    }
}
