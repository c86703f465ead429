package io.jbtrfs.replication;

import java.util.List;

/** What a run did. The target is complete if there are no conflicts. */
public record Outcome(List<Transferred> transferred, List<Pair> present, List<Conflict> conflicts) {
    public long bytes() {
        return transferred.stream().mapToLong(Transferred::bytes).sum();
    }
}
