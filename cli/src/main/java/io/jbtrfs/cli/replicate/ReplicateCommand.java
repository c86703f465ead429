package io.jbtrfs.cli.replicate;

import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.cli.command.ExclusionOptions;
import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.ProgressLine;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.replication.Conflict;
import io.jbtrfs.replication.Outcome;
import io.jbtrfs.replication.Plan;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replicate",
        description = {
            "Copy the read-only snapshots that TARGET lacks, and resume after any interruption. Swap the two to restore.",
            "A location is a path, ssh://[user@]host[:port]/path, jbtrfs://host[:port]/path, archive:/path or s3://bucket/prefix."
        },
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs replicate /pool/snapshots ssh://nas/srv/backup.img/laptop"})
public final class ReplicateCommand extends Subcommand {
    @Option(
            names = {"-n", "--dry-run"},
            description = "Show the plan with its sizes, and change nothing.")
    boolean dryRun;

    @Option(
            names = "--no-file-flags",
            description = "Leave out chattr flags, so that stock btrfs can always continue the chain.")
    boolean noFileFlags;

    @Mixin
    ExclusionOptions excluded = new ExclusionOptions();

    @Option(
            names = "--limit-rate",
            paramLabel = "RATE",
            description = "Cap the link at this many bytes a second, such as 10M.")
    String limitRate = "0";

    @Option(
            names = "--compress",
            paramLabel = "HOW",
            description = "On the link: auto (the default), zstd, lz4 or none.")
    String compress = "auto";

    @Option(
            names = "--retries",
            paramLabel = "N",
            description = "Give up after N retries in a row that get no further (default "
                    + ReplicateOptions.DEFAULT_RETRIES + ").")
    int retries = ReplicateOptions.DEFAULT_RETRIES;

    @Option(names = "--progress", description = "Show progress even if stderr is no terminal.")
    boolean progress;

    @Mixin
    TargetOptions form = new TargetOptions();

    @Mixin
    ConnectionOptions connection = new ConnectionOptions();

    @Parameters(index = "0", paramLabel = "SOURCE", description = "A directory of snapshots, or one snapshot.")
    String source = "";

    @Parameters(
            index = "1",
            paramLabel = "TARGET",
            description = "A directory on a btrfs or in an image, or an archive.")
    String target = "";

    @Override
    public int run(Invocation invocation) throws IOException {
        if (retries < 0) {
            throw new UsageException("--retries cannot be negative");
        }
        boolean json = invocation.json();
        Location from = ConnectionOptions.parse(source);
        Location to = ConnectionOptions.parse(target);
        ConnectOptions reach = form.addTo(
                connection.with(invocation, WireCompression.parse(compress), ByteSizes.parse(limitRate)), to);
        try (Endpoint sender = EndpointFactory.open(from, reach, invocation);
                Endpoint receiver = form.open(to, reach, invocation)) {
            Replication replication = new Replication(
                    sender,
                    receiver,
                    new ReplicateOptions(reach, !noFileFlags, excluded.exclusions(), retries),
                    new LocationChecks(invocation, from, to));
            ReplicateReport report = new ReplicateReport(invocation, sender, receiver);
            List<Conflict> conflicts;
            if (dryRun) {
                Plan plan = replication.plan(Selection.ALL);
                report.plan(plan, json);
                conflicts = plan.conflicts();
            } else {
                long began = System.nanoTime();
                Outcome outcome = carryOut(replication, invocation);
                report.outcome(outcome, Duration.ofNanos(System.nanoTime() - began), json);
                conflicts = outcome.conflicts();
            }
            conflicts.forEach(conflict -> Failures.print(invocation.console(), conflict.reason()));
            return conflicts.isEmpty() ? ExitCode.DONE : ExitCode.FAILED;
        }
    }

    @SuppressWarnings("try") // The signal handler works by being open.
    private Outcome carryOut(Replication replication, Invocation invocation) throws IOException {
        try (ProgressLine line = ProgressLine.start(invocation, progress, true);
                OnSignal _ = new OnSignal(invocation.console(), replication::stop)) {
            return replication.run(Selection.ALL, new TransferNarrator(invocation, line, true, true));
        }
    }
}
