package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.status.Metrics;
import io.jbtrfs.jobs.status.Status;
import io.jbtrfs.settings.Durations;
import io.jbtrfs.settings.Spelling;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Prints how fresh the snapshots and replicas of jobs are. */
@Command(
        name = "status",
        description = {
            "Show how fresh each job's snapshots and replicas are.",
            "It exits 1 if the last run failed, a source cannot be read, or a target's replicas are missing, damaged or older"
                    + " than its max-age. With -q it prints only such trouble. It also takes --format prometheus."
        },
        footer = {"", "Example:", "  jbtrfs status --format prometheus"})
public final class StatusCommand extends Subcommand {
    @Mixin
    JobOptions jobs = new JobOptions();

    @Mixin
    ClockOption clock = new ClockOption();

    @Override
    public int run(Invocation invocation) throws IOException {
        String format = Spelling.choose("format", invocation.format(), new String[] {"text", "json", "prometheus"});
        Configuration configuration = jobs.read();
        Status status = Status.read(
                configuration,
                configuration.select(jobs.names),
                (location, options) -> EndpointFactory.open(location, options, invocation),
                clock.now());
        if (format.equals("json")) {
            StatusJson.print(invocation, status);
        } else if (format.equals("prometheus")) {
            invocation.console().print(Metrics.text(status));
        } else if (!invocation.quiet()) {
            StatusTable.print(invocation.console(), status);
        }
        status.warnings().forEach(warning -> EventText.printWarning(invocation, "", warning));
        status.jobs().forEach(job -> explain(invocation, job, status.now()));
        return status.isHealthy() ? ExitCode.DONE : ExitCode.FAILED;
    }

    private static void explain(Invocation invocation, Status.OfJob job, Instant now) {
        Console console = invocation.console();
        String prefix = job.job().name() + ": ";
        job.uncoveredNested().forEach(warning -> invocation.warn(prefix + warning));
        if (job.error() != null && job.job().optional()) {
            invocation.note(prefix + "away: " + Failures.describe(invocation, job.error()));
            Failures.printTrace(invocation, job.error());
        } else if (job.error() != null) {
            Failures.report(invocation, prefix, job.error());
        }
        if (job.lastRunFailed()) {
            Failures.print(console, prefix + "the last run failed, or was cut short");
        }
        job.problems().forEach(problem -> Failures.print(console, prefix + problem.message()));
        for (Status.OfTarget target : job.targets()) {
            String where = prefix + target.target().location() + ": ";
            if (target.error() != null) {
                Instant seen = target.seen();
                String away = where
                        + (seen == null
                                ? "never reached"
                                : "last reached "
                                        + Durations.format(
                                                Duration.between(seen, now).abs()) + " ago")
                        + ": " + Failures.describe(invocation, target.error());
                boolean expected = target.target().optional() || target.target().needsPreparing();
                if (expected) {
                    invocation.note(away);
                } else {
                    invocation.warn(away);
                }
                Failures.printTrace(invocation, target.error());
            }
            if (target.disk() != null) {
                target.disk().warnings().forEach(warning -> invocation.warn(where + warning));
            }
            target.problems().forEach(problem -> Failures.print(console, where + problem.message()));
        }
    }
}
