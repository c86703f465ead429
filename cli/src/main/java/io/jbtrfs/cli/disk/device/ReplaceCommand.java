package io.jbtrfs.cli.disk.device;

import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.disk.BackgroundProcess;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.kernel.admin.ReplaceStatus;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.Pause;
import io.jbtrfs.maintenance.device.DeviceChanges;
import io.jbtrfs.maintenance.device.Replacements;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replace",
        description = "Put a new device in the place of another, while the filesystem is in use.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {ReplaceCommand.Start.class, ReplaceCommand.ShowStatus.class, ReplaceCommand.Cancel.class},
        footer = {"", "Example:", "  jbtrfs replace start -B /dev/sdb /dev/sdd /backup"})
public final class ReplaceCommand {
    private static final String PATH = "A path on the mounted filesystem.";

    @Mixin
    CommonOptions common = new CommonOptions();

    private static JsonObject json(ReplaceStatus status) {
        return JsonObject.of(
                        "status", status.state().name().toLowerCase(Locale.ROOT).replace('_', ' '))
                .put("percent", status.permille() / 10.0)
                .put("started", DiskReport.time(status.started()))
                .put("stopped", status.isRunning() ? null : DiskReport.time(status.stopped()))
                .put("write_errors", status.writeErrors())
                .put("uncorrectable_read_errors", status.uncorrectableReadErrors());
    }

    @Command(
            name = "start",
            description = {
                "Copy a device to another, which then takes its place. What the target held is lost.",
                "A target that is mounted or otherwise in use is never overwritten."
            },
            footer = {"", "Example:", "  jbtrfs replace start -r 2 /dev/sdd /backup"})
    static final class Start extends DiskCommand {
        @Option(
                names = "-r",
                description = "Read from the source only what no other mirror has. Use it for a failing disk.")
        boolean spareSource;

        @Option(names = "-f", description = "Overwrite a filesystem, partition table or other known contents.")
        boolean force;

        @Option(names = "-B", description = "Stay in the foreground. A signal then cancels the replacement.")
        boolean foreground;

        @Option(
                names = {"-K", "--nodiscard"},
                description = "Do not TRIM the whole target first.")
        boolean keep;

        @Option(names = "--enqueue", description = DeviceCommand.ENQUEUE)
        boolean enqueue;

        @Parameters(
                index = "0",
                paramLabel = "SOURCE",
                description = "The old device, as a path or, also if it is missing, an id.")
        HostPath source = HostPath.of("");

        @Parameters(index = "1", paramLabel = "TARGET", description = "The new block device, at least as large.")
        HostPath target = HostPath.of("");

        @Parameters(index = "2", paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                DeviceChanges changes = DeviceCommand.changesTo(disk, enqueue, invocation, report);
                long id = changes.prepareReplacement(source, target, force, !keep);
                if (!foreground) {
                    // It checks the target again, which is blank by now.
                    Process process = BackgroundProcess.start(
                            List.of(
                                    "replace",
                                    "start",
                                    spareSource ? "-BKr" : "-BK",
                                    force ? "-f" : "-q",
                                    "--",
                                    Long.toString(id),
                                    target.bytes().toLosslessText(),
                                    path.bytes().toLosslessText()),
                            () -> Replacements.status(disk).isRunning(),
                            invocation.console());
                    report.json("replace-start", json(Replacements.status(disk)));
                    return BackgroundProcess.exitCodeOf(process);
                }
                // At shutdown the kernel suspends a replacement, and goes on with it after the next mount.
                Closeable cancel = BackgroundProcess.isThisProcess() ? () -> {} : () -> Replacements.cancel(disk);
                try (OnSignal _ = new OnSignal(invocation.console(), cancel)) {
                    report.json("replace-start", json(changes.replace(id, target, spareSource)));
                }
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "status",
            description = "Show the progress of a replacement until it ends, or how the last one ended.",
            footer = {"", "Example:", "  jbtrfs replace status -1 /backup"})
    static final class ShowStatus extends DiskCommand {
        private static final String DATE = "ppd.MMM HH:mm:ss";

        @Option(names = "-1", description = "Show it once, and do not wait. JSON is always shown once.")
        boolean once;

        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                ReplaceStatus status = Replacements.status(disk);
                int width = 0;
                while (status.isRunning() && !once && !invocation.json()) {
                    String line = DiskReport.pad(describe(status), -width);
                    width = line.length();
                    invocation.console().print(line + "\r");
                    Pause.of(Duration.ofSeconds(1));
                    status = Replacements.status(disk);
                }
                report.line(DiskReport.pad(describe(status), -width));
                report.json("replace-status", json(status));
            }
            return ExitCode.DONE;
        }

        private static String describe(ReplaceStatus status) {
            String percent = status.permille() / 10 + "." + status.permille() % 10 + "%";
            String started = "Started on " + DiskReport.localTime(DATE, status.started());
            String stopped = DiskReport.localTime(DATE, status.stopped());
            String errors = ", " + status.writeErrors() + " write errs, " + status.uncorrectableReadErrors()
                    + " uncorr. read errs";
            return switch (status.state()) {
                case NEVER_STARTED -> "Never started";
                case RUNNING -> percent + " done" + errors;
                case FINISHED -> started + ", finished on " + stopped + errors;
                case CANCELED -> started + ", canceled on " + stopped + " at " + percent + errors;
                case SUSPENDED -> started + ", suspended on " + stopped + " at " + percent + errors;
            };
        }
    }

    @Command(
            name = "cancel",
            description = "Stop a replacement, and keep the old device. It exits 2 if none is running.",
            footer = {"", "Example:", "  jbtrfs replace cancel /backup"})
    static final class Cancel extends DiskCommand {
        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                boolean canceled = Replacements.cancel(disk);
                report.json("replace-cancel", JsonObject.of("canceled", canceled));
                if (!canceled) {
                    report.remark("INFO: no replacement is running on '" + path + "'");
                }
                return canceled ? ExitCode.DONE : NOTHING_TO_DO;
            }
        }
    }
}
