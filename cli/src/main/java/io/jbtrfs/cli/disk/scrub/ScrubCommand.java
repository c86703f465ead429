package io.jbtrfs.cli.disk.scrub;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.linux.User;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.ScrubLimits;
import io.jbtrfs.maintenance.scrub.ScrubState;
import io.jbtrfs.maintenance.scrub.Scrubs;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "scrub",
        description = "Check every block of a disk against its checksum, and repair from a mirror.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {
            ScrubRunCommand.Start.class,
            ScrubCommand.ShowStatus.class,
            ScrubCommand.Cancel.class,
            ScrubRunCommand.Resume.class,
            ScrubCommand.Limit.class
        },
        footer = {"", "Example:", "  jbtrfs scrub start -B /backup"})
public final class ScrubCommand {

    @Mixin
    CommonOptions common = new CommonOptions();

    @Command(
            name = "status",
            description = "Show the running scrub, or the last one. It may have been started by btrfs-progs.",
            footer = {"", "Example:", "  jbtrfs scrub status -d /backup"})
    static final class ShowStatus extends DiskCommand {
        @Option(names = "-d", description = "Show each device on its own.")
        boolean perDevice;

        @Option(names = "-R", description = "Show all counters instead of a summary.")
        boolean counters;

        @Mixin
        DiskUnits units = new DiskUnits();

        @Mixin
        ImageArguments images = new ImageArguments();

        @Parameters(paramLabel = "PATH", description = ANY_DISK)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (Disk disk = open(path, images.options(invocation))) {
                if (disk instanceof MountedDisk && !User.current().isRoot()) {
                    throw new IOException("cannot ask about the scrub of '" + path + "' without root");
                }
                ScrubReport scrubReport = new ScrubReport(report, disk.uuid(), disk.devices(), units, counters);
                List<DeviceScrub> scrubs = Scrubs.status(disk);
                report.line("UUID:             " + disk.uuid());
                if (perDevice) {
                    scrubReport.printDevices(
                            scrubs, state -> state == ScrubState.NEVER ? "" : state.isOpen() ? "status" : "history");
                } else {
                    scrubReport.printSum(DeviceScrub.sum(scrubs), disk.storedBytes());
                }
                report.json("scrub-status", scrubReport.json(scrubs));
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "cancel",
            description =
                    "Stop the running scrub of a mounted filesystem, so that it can be resumed. It exits 2 if none is running.",
            footer = {"", "Example:", "  jbtrfs scrub cancel /backup"})
    static final class Cancel extends DiskCommand {
        @Parameters(paramLabel = "PATH", description = "A path on a mounted filesystem, or one of its devices.")
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            Optional<MountedDisk> ofDevice = MountedDisk.ofDevice(path);
            try (MountedDisk disk = ofDevice.isPresent() ? ofDevice.get() : openMounted(path)) {
                boolean canceled = Scrubs.cancel(disk);
                report.json("scrub-cancel", JsonObject.of("canceled", canceled));
                if (!canceled) {
                    Failures.print(invocation.console(), "scrub cancel failed on " + path + ": not running");
                    return NOTHING_TO_DO;
                }
            }
            report.remark("scrub cancelled");
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "limit",
            description =
                    "Show or set how fast a scrub or replacement may read each device. A limit lasts until the filesystem is unmounted.",
            footer = {"", "Example:", "  jbtrfs scrub limit --all --limit 100M /backup"})
    static final class Limit extends DiskCommand {
        @Option(
                names = {"-d", "--devid"},
                paramLabel = "ID",
                description = "Set the limit of this device.")
        @Nullable
        Long device;

        @Option(
                names = {"-a", "--all"},
                description = "Set the limit of every device.")
        boolean all;

        @Option(
                names = {"-l", "--limit"},
                paramLabel = "SIZE",
                description = "Bytes per second, such as 100M. 0 lifts the limit.")
        @Nullable
        String limit;

        @Mixin
        DiskUnits units = new DiskUnits();

        @Parameters(paramLabel = "PATH", description = "A path on a mounted filesystem.")
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            if ((all ? 1 : 0) + (device == null ? 0 : 1) != (limit == null ? 0 : 1)) {
                throw new UsageException("--limit goes with either --all or --devid");
            }
            try (MountedDisk disk = openMounted(path)) {
                List<DeviceInfo> devices = disk.devices().stream()
                        .filter(one -> device == null ? one.id() != 0 : one.id() == device)
                        .toList();
                if (devices.isEmpty()) {
                    throw new IOException(
                            "'" + path + "' has no device " + device + "; 'jbtrfs device usage' lists them");
                }
                List<List<String>> rows = new ArrayList<>();
                List<JsonObject> json = new ArrayList<>();
                for (DeviceInfo one : devices) {
                    long speed = ScrubLimits.get(disk, one.id());
                    if (limit != null) {
                        long before = speed;
                        speed = ByteSizes.parse(limit);
                        ScrubLimits.set(disk, one.id(), speed);
                        report.remark("Set scrub limit of devid " + one.id() + " from " + shown(before, "unlimited")
                                + " to " + shown(speed, "unlimited"));
                    }
                    rows.add(List.of(Long.toString(one.id()), shown(speed, "-"), one.label()));
                    json.add(JsonObject.of("devid", one.id())
                            .put("device", one.path())
                            .put("limit", speed == 0 ? null : speed));
                }
                if (limit == null) {
                    report.line("UUID: " + disk.uuid());
                    report.table(List.of("Id", "Limit", "Path"), rows);
                }
                report.json("scrub-limit", json);
            }
            return ExitCode.DONE;
        }

        private String shown(long speed, String none) {
            return speed == 0 ? none : units.size(speed);
        }
    }
}
