package io.jbtrfs.replication;

import io.jbtrfs.endpoint.StoredTokens;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.settings.ByteSizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a run will do.
 *
 * @param present the selected snapshots that the target holds already
 * @param stale partial transfers that can never be continued, and are discarded first
 * @param freeBytes what the target had free when it was planned; negative if it has no limit
 */
public record Plan(
        List<PlannedTransfer> steps,
        List<Pair> present,
        List<Conflict> conflicts,
        List<PartialTransfer> stale,
        long freeBytes) {
    public long estimatedBytes() {
        return steps.stream().mapToLong(PlannedTransfer::estimatedBytes).sum();
    }

    /** A warning, if the streams are larger than the room for them. Compression may still make them fit. */
    public Optional<String> shortage() {
        return freeBytes >= 0 && estimatedBytes() > freeBytes
                ? Optional.of("the target is likely to run full: " + describeSpace())
                : Optional.empty();
    }

    String describeSpace() {
        return "this needs about " + ByteSizes.format(estimatedBytes())
                + (freeBytes < 0 ? "" : ", with " + ByteSizes.format(freeBytes) + " free beforehand");
    }

    Plan withSteps(List<PlannedTransfer> others) {
        return new Plan(others, present, conflicts, stale, freeBytes);
    }

    /** This plan, but a partial transfer that was begun with other exclusions is discarded and not continued. */
    Plan resumingOnlyWith(Exclusions exclusions) {
        List<PlannedTransfer> fitted = new ArrayList<>();
        List<PartialTransfer> discarded = new ArrayList<>(stale);
        for (PlannedTransfer step : steps) {
            PartialTransfer partial = step.resume();
            if (partial == null || StoredTokens.wasBegunWith(partial, exclusions)) {
                fitted.add(step);
            } else {
                fitted.add(step.restarted("it was begun with another choice of owners and xattrs to leave out"));
                discarded.add(partial);
            }
        }
        return new Plan(fitted, present, conflicts, discarded, freeBytes);
    }
}
