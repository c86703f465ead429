package io.jbtrfs.jobs.outcome;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a run did on one target of one job.
 *
 * @param held what the target was seen to hold after the transfers, or null if that was not seen
 * @param disk the health of its disk, if that was learned
 */
public record TargetOutcome(
        State.JobTarget link,
        Result result,
        @Nullable TargetRecord held,
        @Nullable DiskHealth disk,
        List<RunEvent> events) {
    public enum Result {
        /** It could not even be listed. */
        UNREACHED,
        /** Nothing shows what it holds now: the link was lost, its disk stopped writing, or the run was stopped. */
        UNCONFIRMED,
        /** A replica differs or cannot be read, or the disk is damaged. */
        DAMAGED,
        /** A transfer failed, and the target was listed after that. */
        INCOMPLETE,
        /** Every planned transfer arrived. */
        COMPLETE;

        /** Also after a failed transfer: on a full disk, pruning is what lets the next run succeed. */
        public boolean allowsPruning() {
            return switch (this) {
                case UNREACHED, UNCONFIRMED, DAMAGED -> false;
                case INCOMPLETE, COMPLETE -> true;
            };
        }
    }

    public TargetOutcome {
        events = List.copyOf(events);
    }

    public TargetOutcome withEvents(List<RunEvent> all) {
        return new TargetOutcome(link, result, held, disk, all);
    }

    /** The state with what this outcome shows. Whatever it does not show stays as it was recorded. */
    public State recordIn(State state) {
        Optional<TargetRecord> record =
                result == Result.UNREACHED ? state.latest(link).map(TargetRecord::goneAway) : Optional.ofNullable(held);
        State next = record.map(one -> state.with(link, one)).orElse(state);
        return disk == null ? next : next.with(link, disk);
    }
}
