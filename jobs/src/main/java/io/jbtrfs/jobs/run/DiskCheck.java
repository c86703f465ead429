package io.jbtrfs.jobs.run;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.facet.CompletedScrub;
import io.jbtrfs.endpoint.facet.DiskHealth;
import io.jbtrfs.jobs.Facets;
import io.jbtrfs.jobs.config.Target;
import io.jbtrfs.jobs.outcome.RunEvent;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the health of the disk under one target, and scrubs the disk when that is due. */
final class DiskCheck {
    /**
     * What the check found.
     *
     * @param health the last that could be read
     * @param damaged whether a disk that runs are to scrub is known to be damaged, so that pruning might delete the
     *     last good copy of a file. Being unable to scrub is a failure too, but no reason to stop pruning.
     */
    record Finding(@Nullable DiskHealth health, boolean damaged) {}

    /** A run that starts a little earlier in the day than the last scrub did should not put this one off. */
    private static final Duration MOST_LEEWAY = Duration.ofHours(12);

    private final RunContext run;
    private final @Nullable Duration scrubEvery;
    private final EventLog log;

    DiskCheck(RunContext run, Target target, EventLog log) {
        this.run = run;
        this.scrubEvery = target.scrubEvery();
        this.log = log;
    }

    Finding perform(Endpoint endpoint) {
        DiskHealth first = look(endpoint);
        DiskHealth health = first;
        boolean justFoundDamage = false;
        if (scrubEvery != null && isDue(health == null ? null : health.scrub(), scrubEvery)) {
            if (!endpoint.access().mayManage()) {
                log.warn("a scrub is due, but access is " + endpoint.access()
                        + " only; run 'jbtrfs scrub start' on that machine");
            } else if (run.dryRun()) {
                log.report(new RunEvent.Note("would scrub its disk"));
            } else {
                justFoundDamage = log.answerTo(() -> scrub(endpoint))
                        .filter(scrubbed -> scrubbed.uncorrectableErrors() > 0)
                        .isPresent();
                health = run.stop().isRequested() ? null : look(endpoint);
            }
        }
        if (health != null) {
            health.warnings().forEach(log::warn);
        }
        boolean damaged = scrubEvery != null && (justFoundDamage || (health != null && health.isDamaged()));
        if (damaged) {
            log.fail(new DamagedException("its disk is damaged, so nothing is pruned until a scrub finds it clean"));
        }
        return new Finding(health == null ? first : health, damaged);
    }

    private @Nullable DiskHealth look(Endpoint endpoint) {
        try {
            return Facets.healthOf(endpoint);
        } catch (IOException e) {
            log.report(RunEvent.Warning.unknownDiskHealth("", e));
            return null;
        }
    }

    private boolean isDue(DiskHealth.@Nullable Scrub last, Duration every) {
        if (last == null) {
            return true;
        }
        Duration leeway = Collections.min(List.of(every.dividedBy(10), MOST_LEEWAY));
        // One that is dated far ahead would otherwise put off all others.
        Duration age = Duration.between(last.started(), run.now().toInstant()).abs();
        return switch (last.progress()) {
            case RUNNING -> false;
            case STOPPED -> true;
            case FINISHED -> age.compareTo(every.minus(leeway)) >= 0;
        };
    }

    private CompletedScrub scrub(Endpoint endpoint) throws IOException {
        CompletedScrub scrubbed = endpoint.disk()
                .orElseThrow(() -> endpoint.lacks("it cannot be scrubbed"))
                .scrub(run.stop()::isRequested);
        log.report(
                new RunEvent.Note("scrubbed " + ByteSizes.format(scrubbed.bytes()) + ": " + scrubbed.correctedErrors()
                        + " errors corrected, " + scrubbed.uncorrectableErrors() + " uncorrectable"));
        scrubbed.warnings().forEach(log::warn);
        if (scrubbed.correctedErrors() > 0) {
            log.warn("the scrub had to repair blocks, so the disk may be failing");
        }
        scrubbed.damage().forEach(line -> log.warn("damaged: " + line));
        if (scrubbed.moreDamage() > 0) {
            log.warn("damaged: " + scrubbed.moreDamage() + " more, here or elsewhere on the disk");
        }
        return scrubbed;
    }
}
