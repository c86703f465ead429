package io.jbtrfs.replication;

import io.jbtrfs.model.Name;
import java.io.IOException;

/** A replica could not be compared, because its own disk failed to deliver it. */
public final class UnreadableReplicaException extends IOException {
    UnreadableReplicaException(Name replica, IOException cause) {
        super(
                "the replica '" + replica + "' cannot be read: " + cause.getMessage()
                        + "; check its disk with 'jbtrfs scrub start', and delete the replicas that are damaged",
                cause);
    }
}
