package io.jbtrfs.cli.disk.quota;

import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.quota.Quotas;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "quota",
        description =
                "Switch on or off the counting of each subvolume's space, which 'qgroup' and 'list --sizes' need.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {QuotaCommand.Enable.class, QuotaCommand.Disable.class, QuotaCommand.Rescan.class},
        footer = {"", "Example:", "  jbtrfs quota enable /backup"})
public final class QuotaCommand {
    static final String PATH = "A path on the mounted filesystem.";

    @Mixin
    CommonOptions common = new CommonOptions();

    @Command(
            name = "enable",
            description =
                    "Start counting. What is there already is counted in the background. With many snapshots, quotas slow down deleting and balancing.",
            footer = {"", "Example:", "  jbtrfs quota enable /backup"})
    static final class Enable extends DiskCommand {
        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                new Quotas(disk).enable();
            }
            report.json("quota-enable", JsonObject.of("enabled", true));
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "disable",
            description = "Stop counting, and drop all qgroups with their limits.",
            footer = {"", "Example:", "  jbtrfs quota disable /backup"})
    static final class Disable extends DiskCommand {
        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                new Quotas(disk).disable();
            }
            report.json("quota-disable", JsonObject.of("enabled", false));
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "rescan",
            description = "Count everything again, in the background.",
            footer = {"", "Example:", "  jbtrfs quota rescan -w /backup"})
    static final class Rescan extends DiskCommand {
        @Option(
                names = {"-s", "--status"},
                description = "Only tell whether a rescan is running.")
        boolean status;

        @Option(
                names = {"-w", "--wait"},
                description = "Start one unless one is running, and wait for its end.")
        boolean wait;

        @Option(
                names = {"-W", "--wait-norescan"},
                description = "Only wait for the end of a running one.")
        boolean onlyWait;

        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            if (status && (wait || onlyWait)) {
                throw new UsageException("-s goes with neither -w nor -W");
            }
            try (MountedDisk disk = openMounted(path)) {
                Quotas quotas = new Quotas(disk);
                boolean starting = !status && !onlyWait;
                if (starting && quotas.startRescan()) {
                    report.remark("quota rescan started");
                } else if (starting && !wait) {
                    throw new IOException("a quota rescan of '" + path + "' is already running; wait for it with -W");
                }
                if (wait || onlyWait) {
                    quotas.awaitRescan();
                }
                OptionalLong position = quotas.rescanPosition();
                if (status) {
                    report.line(
                            position.isEmpty()
                                    ? "no rescan operation in progress"
                                    : "rescan operation running (current key " + position.getAsLong() + ")");
                }
                report.json(
                        "quota-rescan",
                        JsonObject.of("running", position.isPresent()).put("position", position));
            }
            return ExitCode.DONE;
        }
    }
}
