package io.jbtrfs.replication;

import io.jbtrfs.model.PartialTransfer;
import java.util.List;

/**
 * What a run will do.
 *
 * @param present the selected snapshots that the target holds already
 * @param stale partial transfers that can never be continued, and are discarded first
 */
public record Plan(
        List<PlannedTransfer> steps, List<Pair> present, List<Conflict> conflicts, List<PartialTransfer> stale) {
    public long estimatedBytes() {
        return steps.stream().mapToLong(PlannedTransfer::estimatedBytes).sum();
    }
}
