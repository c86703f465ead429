package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.Job;
import io.jbtrfs.jobs.run.Run;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the jobs of a file, and prints what happens. */
@Command(
        name = "run",
        description = {
            "Run the nightly jobs: snapshot, replicate and prune.",
            "It exits 2 if the jobs file is wrong, 3 if another run is under way, and 10 if some jobs or targets failed."
        },
        footer = {"", "Example:", "  jbtrfs run -n home"})
public final class RunCommand extends Subcommand {
    @Mixin
    JobOptions jobs = new JobOptions();

    @Mixin
    ClockOption clock = new ClockOption();

    @Option(
            names = {"-n", "--dry-run"},
            description = "Change nothing. Show what would be done, and why each snapshot stays.")
    boolean dryRun;

    @Option(names = "--progress", description = "Show progress even if standard error is no terminal.")
    boolean progress;

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        Configuration configuration = jobs.read();
        List<Job> selected = configuration.select(jobs.names);
        RunReport report = new RunReport(invocation, dryRun, progress);
        Run run = new Run(configuration, EndpointFactory::open, clock.now(), report);
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        try (OnSignal _ = new OnSignal(invocation.console(), () -> {
            run.stop();
            ended.join();
        })) {
            try {
                boolean wentWell = (dryRun ? run.dryRun(selected) : run.execute(selected)).wentWell();
                report.finish();
                if (json) {
                    RunJson.print(invocation, report.entries(), dryRun, wentWell);
                }
                return wentWell ? ExitCode.DONE : ExitCode.SOME_JOBS_FAILED;
            } finally {
                ended.complete(true);
            }
        }
    }
}
