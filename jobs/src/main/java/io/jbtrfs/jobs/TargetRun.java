package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.facet.SelfCheckFacet;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.Comparison;
import io.jbtrfs.replication.Difference;
import io.jbtrfs.replication.Pair;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.replication.Verifier;
import io.jbtrfs.replication.retention.Retention;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Brings one target up to date, verifies it and prunes it. */
final class TargetRun {
    private final RunContext run;
    private final Job job;
    private final Target target;
    private final JobRun owner;
    private final JobLocation site;
    private final JobScope coverage;
    private boolean reached;

    TargetRun(RunContext run, Job job, Target target, JobRun owner) {
        this.run = run;
        this.job = job;
        this.target = target;
        this.owner = owner;
        this.site = new JobLocation(run, job, target.place(), target.hooks(), target.optional());
        this.coverage = run.coverage(job);
    }

    /** Whether nothing failed. */
    boolean run() {
        if (site.runBefore()) {
            site.reach(() -> {
                try (Endpoint endpoint =
                        run.endpoints.open(target.location(), target.options().connection())) {
                    Listing listing = Pruning.listDirectory(endpoint);
                    reached = true;
                    site.attempt(() -> serve(endpoint, listing));
                }
            });
        }
        if (!reached) {
            run.state().latest(job, target).ifPresent(record -> run.state().put(job, target, record.goneAway()));
        }
        site.runAfter(!site.failed());
        return !site.failed();
    }

    private void serve(Endpoint endpoint, Listing before) throws IOException {
        try (Endpoint source = run.endpoints.open(job.snapshots().location(), sourceConnection())) {
            Listing ofSource = owner.list(source);
            List<ListedSubvolume> replicated = coverage.replicated(ofSource);
            Delivery delivery = new Delivery(run, job, target, site, replicated, before);
            Replication replication = run.stoppable(new Replication(source, endpoint, target.options()));
            Selection selection = selection(replicated, before);
            boolean complete = site.attempt(() -> {
                if (run.dryRun) {
                    delivery.rehearse(replication, selection, source, owner.forecast());
                } else {
                    delivery.deliver(replication, selection);
                }
            });
            if (run.stopped() || (!complete && delivery.lostContact())) {
                return;
            }
            Listing after = run.dryRun ? delivery.expected() : delivery.observed(Pruning.listDirectory(endpoint));
            if (complete) {
                run.complete.add(State.Link.of(job, target));
            }
            if (!new DiskCheck(run, job, target, site).perform(endpoint)
                    || run.stopped()
                    || (target.verify() && !run.dryRun && !verify(source, endpoint, delivery.toVerify(ofSource)))) {
                run.mismatched.add(State.Link.of(job, target));
                return;
            }
            // Also after a failed transfer: on a full disk, pruning is what lets the next run succeed.
            site.prune(endpoint, after, target.policy(), coverage.replicasOf(replicated), owner.doubtedSince());
            if (!run.dryRun) {
                delivery.observed(Pruning.listDirectory(endpoint));
            }
        }
    }

    /** What the policy would keep, and whatever has partly arrived: starting afresh each night might never finish. */
    private Selection selection(List<ListedSubvolume> replicated, Listing listing) {
        Set<UUID> held = listing.subvolumes().stream()
                .filter(ListedSubvolume::isIntact)
                .map(TargetRecord::uuid)
                .collect(Collectors.toSet());
        List<ListedSubvolume> lacking = replicated.stream()
                .filter(one -> !held.contains(TargetRecord.uuid(one)))
                .toList();
        Set<Name> worthwhile = new Retention(target.policy(), run.now)
                .worthSending(
                        lacking.stream().map(coverage::replicaName).toList(), Pruning.subvolumes(listing.subvolumes()));
        Set<UUID> wanted = lacking.stream()
                .filter(one -> worthwhile.contains(coverage.replicaName(one))
                        || listing.partialTransfers().stream()
                                .anyMatch(partial -> partial.identity().uuid().equals(TargetRecord.uuid(one))))
                .map(TargetRecord::uuid)
                .collect(Collectors.toSet());
        return new Selection(
                one -> coverage.replicates(one) && wanted.contains(TargetRecord.uuid(one)), coverage::replicaName);
    }

    /** False if a replica differs or cannot be read. */
    private boolean verify(Endpoint source, Endpoint endpoint, List<Pair> pairs) {
        Optional<SelfCheckFacet> selfCheck = endpoint.selfCheck().or(source::selfCheck);
        if (selfCheck.isPresent()) {
            return verify(selfCheck.get());
        }
        Verifier verifier = new Verifier(source, endpoint, target.options().fileFlags());
        List<Comparison> comparisons = new ArrayList<>();
        boolean finished = site.attempt(() -> {
            for (Pair pair : pairs) {
                comparisons.add(verifier.compare(pair));
                site.report(describe(comparisons.getLast()));
            }
        });
        // A client that may not read can never tell. That is a failure each night, but must not fill the source.
        boolean forbidden = !endpoint.access().mayRead();
        return (finished || forbidden) && comparisons.stream().allMatch(Comparison::isEqual);
    }

    private boolean verify(SelfCheckFacet archive) {
        List<SelfCheckReport.Fault> faults = new ArrayList<>();
        boolean finished = site.attempt(() -> {
            SelfCheckReport report = archive.verify();
            faults.addAll(report.faults());
            site.report(
                    new RunEvent.Note("verified the archive: " + report.sound().size() + " intact"));
        });
        faults.forEach(fault -> site.report(new RunEvent.Failure(fault.describe()
                + "; nothing is pruned, and new snapshots may build on these, until you delete their files")));
        return finished && faults.isEmpty();
    }

    private static RunEvent describe(Comparison comparison) {
        Name name = comparison.pair().target().name();
        if (comparison.isEqual()) {
            return new RunEvent.Verified(name, comparison.paths());
        }
        Difference first = comparison.differences().getFirst();
        return new RunEvent.Failure("the replica '" + name + "' differs from its source ('/" + first.path() + "' "
                + first.describe() + "; " + comparison.differenceCount() + " in all), so nothing is pruned;"
                + " 'jbtrfs verify' lists the paths");
    }

    /** When pulling, the link is the source's, but the target's settings govern its transfers. */
    private ConnectOptions sourceConnection() {
        ConnectOptions own = target.options().connection();
        ConnectOptions source = job.connection();
        return new ConnectOptions(
                source.sshCommand(),
                source.remoteCommand(),
                source.key(),
                source.serverKey(),
                own.compression(),
                own.limitRate(),
                source.images(),
                source.archive());
    }
}
