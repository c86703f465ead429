package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Estimate;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.JobScope;
import io.jbtrfs.jobs.config.ConfiguredLocation;
import io.jbtrfs.jobs.outcome.SourceOutcome;
import io.jbtrfs.replication.Estimator;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** Sizes the streams of a dry run. For the snapshot that was not taken, it asks what was written to the subvolume. */
record DryRunEstimator(Endpoint endpoint, SourceOutcome source, Listing listing, JobScope scope) implements Estimator {
    @Override
    public Estimate estimate(SendRequest request) throws IOException {
        ListedSubvolume untaken = source.taken();
        ConfiguredLocation subvolume = source.job().subvolume();
        if (untaken == null || subvolume == null || !request.snapshot().equals(untaken.path())) {
            return endpoint.estimate(request);
        }
        // The age of another subvolume's snapshot says nothing of what it shares with this one.
        long since = listing.subvolumes().stream()
                .filter(parent -> parent.path().equals(request.parent()))
                .filter(parent -> scope.owns(parent)
                        || Objects.equals(
                                parent.subvolume().parentUuid(),
                                untaken.subvolume().parentUuid()))
                .mapToLong(parent -> parent.subvolume().otransid())
                .findFirst()
                .orElse(0);
        long bytes = Facets.snapshotsOf(endpoint)
                .dataWrittenAfter(subvolume.location().path(), since);
        return new Estimate(bytes, 0, List.of(), null);
    }
}
