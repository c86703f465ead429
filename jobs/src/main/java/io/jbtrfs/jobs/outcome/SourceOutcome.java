package io.jbtrfs.jobs.outcome;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.model.Subvolume;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run has done so far in one job's snapshot directory.
 *
 * @param ready whether the job got past its snapshot; if not, it sends and deletes nothing
 * @param held what the directory held when this job last saw it, or null if it never did
 * @param live the job's subvolume, if it has one
 * @param emptied whether the run found none of the job's snapshots, though there had been some
 * @param taken the new snapshot, or in a dry run the one that would have been taken
 * @param unchanged whether the subvolume still equalled its newest snapshot, so that none was taken
 */
public record SourceOutcome(
        Job job,
        boolean ready,
        @Nullable Listing held,
        @Nullable Subvolume live,
        boolean emptied,
        @Nullable ListedSubvolume taken,
        boolean unchanged,
        List<RunEvent> events) {
    public SourceOutcome {
        events = List.copyOf(events);
    }

    public SourceOutcome withEvents(List<RunEvent> all) {
        return new SourceOutcome(job, ready, held, live, emptied, taken, unchanged, all);
    }

    public SourceOutcome holding(Listing listing) {
        return new SourceOutcome(job, ready, listing, live, emptied, taken, unchanged, events);
    }
}
