package io.jbtrfs.cli.jobs;

import io.jbtrfs.cli.command.ConnectionOptions;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.cli.replicate.ChainTable;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.Listing;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.jobs.prune.Pruning;
import io.jbtrfs.jobs.prune.Verdicts;
import io.jbtrfs.replication.retention.Minimum;
import io.jbtrfs.replication.retention.Policy;
import io.jbtrfs.replication.retention.Retention;
import io.jbtrfs.replication.retention.Tiers;
import io.jbtrfs.replication.retention.Verdict;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.Spelling;
import java.io.IOException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Applies a policy to one directory of snapshots, without any job. */
@Command(
        name = "prune",
        description = {
            "Delete the snapshots that a policy does not keep.",
            "Each series of names NAME.STAMP is judged alone, as btrbk does. Other names, the newest of each series and"
                    + " what a partial transfer needs always stay."
        },
        footer = {"", "Example:", "  jbtrfs prune /srv/backup/laptop --keep '14d 8w 12m *y' -n"})
public final class PruneCommand extends Subcommand {
    @Parameters(
            paramLabel = "LOCATION",
            description = "A directory of snapshots: mounted, in an image, remote, or an archive.")
    String location = "";

    @Option(
            names = "--keep",
            paramLabel = "POLICY",
            description = "For how many hours, days, weeks, months and years the first snapshot of each stays:"
                    + " '48h 14d 8w 12m *y'.")
    @Nullable
    String keep;

    @Option(
            names = "--keep-min",
            paramLabel = "AGE",
            description = "What stays besides: all, latest (the default), no, or everything within an age such as 2d.")
    @Nullable
    String keepMin;

    @Option(
            names = "--week-starts",
            paramLabel = "DAY",
            description = "The day on which its weeks begin. The default is sunday.")
    String weekStart = "sunday";

    @Option(
            names = "--day-starts",
            paramLabel = "HOUR",
            description = "The hour at which a policy's days begin. The default is 0.")
    int dayStart;

    @Option(names = "--trust-clock", description = "Go by the clock even if the newest snapshot is over 30 days old.")
    boolean trustClock;

    @Option(
            names = {"-n", "--dry-run"},
            description = "Delete nothing. Show what would go, and why the rest stays.")
    boolean dryRun;

    @Mixin
    ConnectionOptions connection = new ConnectionOptions();

    @Mixin
    ClockOption clock = new ClockOption();

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        Policy policy = policy();
        ZonedDateTime now = clock.now();
        Report report = new Report(invocation, !json && (dryRun || !invocation.quiet()));
        try (Endpoint endpoint = connection.open(ConnectionOptions.parse(location), invocation)) {
            if (!dryRun && !endpoint.access().mayManage()) {
                throw new RefusedException("'" + endpoint.location() + "' refuses to delete: this client has only "
                        + endpoint.access() + " access; run 'jbtrfs prune' on the server");
            }
            Listing listing =
                    endpoint.list().requireDirectory(endpoint.location()).requirePresent(endpoint.location());
            ChainTable.warnOfFaults(listing, invocation);
            if (Verdicts.histories(listing, now.getZone()).size() > 1) {
                invocation.warn(
                        "'" + endpoint.location()
                                + "' holds snapshots of several sources under one name, so the policy is applied to each"
                                + " source alone; give each a directory of its own, and delete the last of one that has ended by hand");
            }
            Instant doubt = trustClock
                    ? null
                    : Retention.silentSince(Verdicts.candidates(listing), now).orElse(null);
            if (doubt != null) {
                invocation.warn("the newest snapshot in '" + endpoint.location() + "' is from "
                        + doubt.atZone(now.getZone()).toLocalDate() + ", so the clock may have jumped; what the policy"
                        + " kept then stays, unless you add --trust-clock");
            }
            Pruning.carryOut(endpoint, Verdicts.of(listing, policy, now, doubt), dryRun, report);
        }
        if (json) {
            printJson(invocation.console(), report.verdicts);
        } else {
            long kept = report.verdicts.stream().filter(Verdict::stays).count();
            invocation.note((dryRun ? "Would delete " : "Deleted ") + (report.verdicts.size() - kept)
                    + (dryRun ? " and keep " : " and kept ") + kept + ".");
        }
        return report.failed ? ExitCode.FAILED : ExitCode.DONE;
    }

    private Policy policy() throws BadSettingException {
        if (keep == null && keepMin == null) {
            throw new UsageException("say what to keep, with --keep or --keep-min");
        }
        if (dayStart < 0 || dayStart > 23) {
            throw new UsageException("--day-starts takes an hour from 0 to 23");
        }
        try {
            return Policy.of(
                    keep == null ? null : Tiers.parse(keep),
                    keepMin == null ? null : Minimum.parse(keepMin),
                    Spelling.choose("day", weekStart, DayOfWeek.values()),
                    dayStart);
        } catch (IllegalArgumentException e) {
            throw new BadSettingException(String.valueOf(e.getMessage()), e);
        }
    }

    private void printJson(Console console, List<Verdict> verdicts) throws IOException {
        JsonOutput.print(
                console,
                "prune",
                JsonObject.of("dry_run", dryRun)
                        .put("snapshots", verdicts.stream().map(RunJson::of)));
    }

    private final class Report implements Pruning.Listener {
        private final Invocation invocation;
        private final boolean text;
        private final List<Verdict> verdicts = new ArrayList<>();
        private boolean failed;

        Report(Invocation invocation, boolean text) {
            this.invocation = invocation;
            this.text = text;
        }

        @Override
        public void judged(Verdict verdict) throws IOException {
            verdicts.add(verdict);
            Optional<String> line = VerdictLines.of(verdict, invocation, dryRun);
            if (text && line.isPresent()) {
                invocation.console().println(line.get());
            }
        }

        @Override
        public void failed(IOException cause) {
            failed = true;
            Failures.report(invocation, "", cause);
        }
    }
}
