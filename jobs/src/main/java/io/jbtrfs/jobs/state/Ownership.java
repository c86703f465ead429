package io.jbtrfs.jobs.state;

import io.jbtrfs.endpoint.ListedSubvolume;
import java.util.Set;
import java.util.UUID;

/**
 * Which replicas on a target are a job's own, by stream UUID.
 *
 * @param others those in the job's series that were seen to be not its own, so that a later kinship does not make them so
 */
public record Ownership(Set<UUID> own, Set<UUID> others) {
    public Ownership {
        own = Set.copyOf(own);
        others = Set.copyOf(others);
    }

    public boolean owns(ListedSubvolume replica) {
        return own.contains(replica.streamUuid());
    }
}
