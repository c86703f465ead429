package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Comparison;
import io.jbtrfs.replication.Difference;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Verifier;
import java.util.List;
import java.util.Optional;

/** Verifies the replicas on one target, by their digests or by a side's own check of what it stores. */
record ReplicaCheck(Endpoint source, Endpoint target, boolean fileFlags, EventLog log) {
    /** False if a replica differs or cannot be read. */
    boolean passes(List<Pair> pairs) {
        return target.selfCheck().or(source::selfCheck).map(this::isIntact).orElseGet(() -> areEqual(pairs));
    }

    private boolean areEqual(List<Pair> pairs) {
        Verifier verifier = new Verifier(source, target, fileFlags);
        boolean equal = true;
        for (Pair pair : pairs) {
            Optional<Comparison> comparison = log.answerTo(() -> verifier.compare(pair));
            if (comparison.isEmpty()) {
                // A client that may not read can never tell. That fails each night, but must not fill the source.
                return equal && !target.access().mayRead();
            }
            log.report(eventOf(comparison.get()));
            equal &= comparison.get().isEqual();
        }
        return equal;
    }

    private boolean isIntact(SelfCheckFacet archive) {
        SelfCheckReport report = log.answerTo(archive::verify).orElse(null);
        if (report == null) {
            return false;
        }
        log.report(new RunEvent.Note("verified the archive: " + report.sound().size() + " intact"));
        for (SelfCheckReport.Fault fault : report.faults()) {
            log.fail(new DamagedException(fault.describe()
                    + "; nothing is pruned, and new snapshots may build on these, until you delete their files"));
        }
        return report.faults().isEmpty();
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
