package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.DigestScope;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.jobs.state.TargetSurvey;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Comparison;
import io.jbtrfs.replication.Difference;
import io.jbtrfs.replication.ListingPair;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.UnreadableReplicaException;
import io.jbtrfs.replication.Verifier;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Verifies the replicas on one target, by their digests or by a side's own check of what it stores, and tells the survey. */
record ReplicaCheck(Endpoint source, Endpoint target, DigestScope scope, TargetSurvey survey, EventLog log) {
    /** False if a replica differs or cannot be read. */
    boolean passes(List<Pair> pairs, ListingPair listings) {
        return target.selfCheck()
                .map(archive -> isIntact(archive, listings.target()))
                .or(() -> source.selfCheck().map(archive -> isIntact(archive, listings.source())))
                .orElseGet(() -> areEqual(pairs));
    }

    private boolean areEqual(List<Pair> pairs) {
        Verifier verifier = new Verifier(source, target, scope);
        boolean equal = true;
        for (Pair pair : pairs) {
            Optional<Comparison> comparison = log.answerTo(() -> compare(verifier, pair));
            if (comparison.isEmpty()) {
                // A client that may not read can never tell. That fails each night, but must not fill the source.
                return equal && !target.access().mayRead();
            }
            log.report(eventOf(comparison.get()));
            survey.checked(pair.target(), comparison.get().isEqual());
            equal &= comparison.get().isEqual();
        }
        return equal;
    }

    private Comparison compare(Verifier verifier, Pair pair) throws IOException {
        try {
            return verifier.compare(pair);
        } catch (UnreadableReplicaException e) {
            survey.checked(pair.target(), false);
            throw e;
        }
    }

    /** Damage that the listing has shown already is no news: nothing has been built on it since. */
    private boolean isIntact(SelfCheckFacet archive, Listing listing) {
        SelfCheckReport report = log.answerTo(archive::verify).orElse(null);
        if (report == null) {
            return false;
        }
        log.report(new RunEvent.Note("verified the archive: " + report.sound().size() + " intact"));
        report.unchecked().stream()
                .findFirst()
                .ifPresent(first -> log.warn("'" + first.name() + "'"
                        + (report.unchecked().size() == 1
                                ? " was"
                                : " and " + (report.unchecked().size() - 1) + " more were")
                        + " not checked: " + first.reason()));
        Map<Name, ListedSubvolume> trusted = listing.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .collect(Collectors.toMap(ListedSubvolume::name, one -> one, (first, _) -> first));
        report.sound().stream()
                .map(sound -> trusted.get(sound.name()))
                .filter(Objects::nonNull)
                .forEach(one -> survey.checked(one, true));
        boolean intact = true;
        for (SelfCheckReport.Fault fault : report.faults()) {
            List<ListedSubvolume> lost = fault.lost().stream()
                    .map(trusted::get)
                    .filter(Objects::nonNull)
                    .toList();
            if (!lost.isEmpty()) {
                lost.forEach(one -> survey.checked(one, false));
                log.fail(new DamagedException(
                        fault.describe() + "; nothing is pruned now, and nothing more will be built on these"));
                intact = false;
            }
        }
        return intact;
    }

    private static RunEvent eventOf(Comparison comparison) {
        Name name = comparison.pair().target().name();
        if (comparison.isEqual()) {
            return new RunEvent.Verified(name, comparison.paths());
        }
        Difference first = comparison.differences().getFirst();
        return new RunEvent.Failure(new DamagedException("the replica '" + name + "' differs from its source ('/"
                + first.path() + "' " + first.describe() + "; " + comparison.differenceCount()
                + " in all), so nothing is pruned; 'jbtrfs verify' lists the paths"));
    }
}
