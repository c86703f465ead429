package io.jbtrfs.jobs;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskFacet;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A run's look at the disk under one target, and its scrub when one is due. */
final class DiskCheck {
    /** A run that starts a little earlier in the day than the last scrub did should not put this one off. */
    private static final Duration MOST_LEEWAY = Duration.ofHours(12);

    private final RunContext run;
    private final State.Link link;
    private final @Nullable Duration scrubEvery;
    private final JobLocation site;
    private boolean justFoundDamage;

    DiskCheck(RunContext run, Job job, Target target, JobLocation site) {
        this.run = run;
        this.link = State.Link.of(job, target);
        this.scrubEvery = target.scrubEvery();
        this.site = site;
    }

    /**
     * False while a disk that runs are to scrub is known to be damaged: pruning might delete the last good copy of a
     * file. Being unable to scrub is a failure too, but no reason to stop pruning.
     */
    boolean perform(Endpoint endpoint) {
        DiskHealth health = look(endpoint);
        if (scrubEvery != null && isDue(health == null ? null : health.scrub(), scrubEvery)) {
            if (!endpoint.access().mayManage()) {
                warn("a scrub is due, but access is " + endpoint.access()
                        + " only; run 'jbtrfs scrub start' on that machine");
            } else if (run.dryRun) {
                site.report(new RunEvent.Note("would scrub its disk"));
            } else {
                site.attempt(() -> report(endpoint.disk()
                        .orElseThrow(() -> endpoint.lacks("it cannot be scrubbed"))
                        .scrub(run::stopped)));
                health = run.stopped() ? null : look(endpoint);
            }
        }
        if (health != null) {
            health.warnings().forEach(this::warn);
        }
        if (scrubEvery != null && isDamaged(health)) {
            site.report(new RunEvent.Failure("its disk is damaged, so nothing is pruned until a scrub finds it clean"));
            return false;
        }
        return true;
    }

    private boolean isDamaged(@Nullable DiskHealth health) {
        return justFoundDamage
                || (health != null && health.scrub() != null && health.scrub().uncorrectableErrors() > 0);
    }

    private @Nullable DiskHealth look(Endpoint endpoint) {
        try {
            DiskHealth health = healthOf(endpoint);
            if (health != null && !health.equals(run.state().disks.put(link, health))) {
                run.saveState();
            }
            return health;
        } catch (IOException e) {
            warn("cannot tell the health of its disk: " + e.getMessage());
            return null;
        }
    }

    private boolean isDue(DiskHealth.@Nullable Scrub last, Duration every) {
        if (last == null) {
            return true;
        }
        Duration leeway = Collections.min(List.of(every.dividedBy(10), MOST_LEEWAY));
        // One that is dated far ahead would otherwise put off all others.
        Duration age = Duration.between(last.started(), run.now.toInstant()).abs();
        return switch (last.progress()) {
            case RUNNING -> false;
            case STOPPED -> true;
            case FINISHED -> age.compareTo(every.minus(leeway)) >= 0;
        };
    }

    private void report(CompletedScrub scrubbed) {
        justFoundDamage = scrubbed.uncorrectableErrors() > 0;
        site.report(
                new RunEvent.Note("scrubbed " + ByteSizes.format(scrubbed.bytes()) + ": " + scrubbed.correctedErrors()
                        + " errors corrected, " + scrubbed.uncorrectableErrors() + " uncorrectable"));
        scrubbed.warnings().forEach(this::warn);
        if (scrubbed.correctedErrors() > 0) {
            warn("the scrub had to repair blocks, so the disk may be failing");
        }
        scrubbed.damage().forEach(line -> warn("damaged: " + line));
        if (scrubbed.moreDamage() > 0) {
            warn("damaged: " + scrubbed.moreDamage() + " more, here or elsewhere on the disk");
        }
    }

    private void warn(String message) {
        site.report(new RunEvent.Warning(message));
    }

    static @Nullable DiskHealth healthOf(Endpoint endpoint) throws IOException {
        Optional<DiskFacet> disk = endpoint.disk();
        return disk.isPresent() ? disk.get().health().orElse(null) : null;
    }
}
