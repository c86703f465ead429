package io.jbtrfs.jobs.outcome;

import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.state.State;
import io.jbtrfs.jobs.state.TargetRecord;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a run did on one target of one job.
 *
 * @param held what the target was seen to hold after the transfers, or null if that was not seen
 * @param disk the health of its disk, if that was learned
 * @param uncopied the snapshots that could not be copied for a fault of their own, by stream UUID
 */
public record TargetOutcome(
        State.JobTarget link,
        Result result,
        @Nullable TargetRecord held,
        @Nullable DiskHealth disk,
        Set<UUID> uncopied,
        List<RunEvent> events) {
    public enum Result {
        /** It could not even be listed. */
        UNREACHED,
        /** Nothing shows what it holds now: the link was lost, its disk stopped writing, or the run was stopped. */
        UNCONFIRMED,
        /** A replica differs or cannot be read, or the disk is damaged. */
        DAMAGED,
        /** A snapshot did not arrive, though the target had room and was listed after that. */
        INCOMPLETE,
        /** A transfer failed for lack of room, and the target was listed after that. */
        FULL,
        /** Every planned transfer arrived. */
        COMPLETE;

        /** On a full disk, pruning is what lets the next run succeed. */
        public boolean allowsPruning() {
            return switch (this) {
                case UNREACHED, UNCONFIRMED, DAMAGED, INCOMPLETE -> false;
                case FULL, COMPLETE -> true;
            };
        }
    }

    public TargetOutcome {
        uncopied = Set.copyOf(uncopied);
        events = List.copyOf(events);
    }

    /** One that shows nothing of what the target holds. */
    public static TargetOutcome unseen(State.JobTarget link, Result result, List<RunEvent> events) {
        return new TargetOutcome(link, result, null, null, Set.of(), events);
    }

    public TargetOutcome withEvents(List<RunEvent> all) {
        return new TargetOutcome(link, result, held, disk, uncopied, all);
    }

    public TargetOutcome holding(TargetRecord record) {
        return new TargetOutcome(link, result, record, disk, uncopied, events);
    }

    /** The state with what this outcome shows. Whatever it does not show stays as it was recorded. */
    public State recordIn(State state) {
        Optional<TargetRecord> record =
                result == Result.UNREACHED ? state.latest(link).map(TargetRecord::goneAway) : Optional.ofNullable(held);
        State next = record.map(one -> state.with(link, one)).orElse(state);
        return disk == null ? next : next.with(link, disk);
    }
}
