package io.jbtrfs.cli.disk.device;

import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.device.DeviceChanges;
import io.jbtrfs.maintenance.device.DeviceListener;
import io.jbtrfs.maintenance.device.DeviceRegistry;
import io.jbtrfs.maintenance.device.DeviceSearch;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "device",
        description = "Add, remove and register devices, and show their errors and usage.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {
            DeviceCommand.Add.class,
            DeviceCommand.Remove.class,
            ReplaceCommand.class,
            DeviceCommand.Scan.class,
            DeviceCommand.Ready.class,
            DeviceStatsCommand.class,
            DeviceUsageCommand.class
        },
        footer = {"", "Example:", "  jbtrfs device stats --check /backup"})
public final class DeviceCommand {
    static final String ENQUEUE =
            "Wait for a balance, replacement or other exclusive operation to end, instead of failing.";

    @Mixin
    CommonOptions common = new CommonOptions();

    static DeviceChanges changesTo(MountedDisk disk, boolean enqueue, Invocation invocation, DiskReport report) {
        return new DeviceChanges(disk, enqueue, new DeviceListener() {
            @Override
            public void waiting(String operation) {
                invocation.note("Waiting for the " + operation + " on '" + disk.path() + "' to end");
            }

            @Override
            public void discarding(HostPath device, long bytes) throws IOException {
                report.remark("Performing full device TRIM " + device + " (" + new DiskUnits().size(bytes) + ") ...");
            }
        });
    }

    @Command(
            name = "add",
            description = {
                "Add devices to a mounted filesystem. What they held is lost.",
                "A device that is mounted or otherwise in use is never overwritten. If one device is refused, none is touched."
            },
            customSynopsis = "jbtrfs device add [-fK] [--enqueue] DEVICE... PATH",
            footer = {"", "Example:", "  jbtrfs device add /dev/sdc /backup"})
    static final class Add extends DiskCommand {
        @Option(
                names = {"-f", "--force"},
                description = "Overwrite a filesystem, partition table or other known contents.")
        boolean force;

        @Option(
                names = {"-K", "--nodiscard"},
                description = "Do not TRIM the whole device first.")
        boolean keep;

        @Option(names = "--enqueue", description = ENQUEUE)
        boolean enqueue;

        @Parameters(
                arity = "2..*",
                paramLabel = "DEVICE... PATH",
                hideParamSyntax = true,
                description = "The block devices, and last a path on the filesystem.")
        List<HostPath> operands = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            List<HostPath> devices = operands.subList(0, operands.size() - 1);
            try (MountedDisk disk = openMounted(operands.getLast())) {
                changesTo(disk, enqueue, invocation, report).add(devices, force, !keep);
            }
            report.json("device-add", JsonObject.of("added", devices));
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "remove",
            aliases = "delete",
            description = "Move the data off devices, and take them out of a mounted filesystem. That can take hours.",
            customSynopsis = "jbtrfs device remove [--enqueue] DEVICE... PATH",
            footer = {"", "Example:", "  jbtrfs device remove /dev/sdb /backup"})
    static final class Remove extends DiskCommand {
        @Option(names = "--enqueue", description = ENQUEUE)
        boolean enqueue;

        @Parameters(
                arity = "2..*",
                paramLabel = "DEVICE... PATH",
                hideParamSyntax = true,
                description =
                        "The devices, each as a path, an id or the word 'missing', and last a path on the filesystem.")
        List<HostPath> operands = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(operands.getLast())) {
                DeviceChanges changes = changesTo(disk, enqueue, invocation, report);
                List<HostPath> removed = new ArrayList<>();
                int exit = forEach(invocation, operands.subList(0, operands.size() - 1), device -> {
                    changes.remove(device);
                    removed.add(device);
                });
                report.json("device-remove", JsonObject.of("removed", removed));
                return exit;
            }
        }
    }

    @Command(
            name = "scan",
            description =
                    "Tell the kernel which devices hold a btrfs, so that a filesystem of several can be mounted by naming one.",
            footer = {"", "Example:", "  jbtrfs device scan /dev/sdb /dev/sdc"})
    static final class Scan extends DiskCommand {
        @Option(
                names = {"-d", "--all-devices"},
                description = "Look at every block device, as without operands.")
        boolean all;

        @Option(
                names = {"-u", "--forget"},
                description =
                        "Make the kernel forget the devices instead, or without operands all that are not mounted.")
        boolean forget;

        @Parameters(paramLabel = "DEVICE", description = "The default is every block device in /dev.")
        List<HostPath> devices = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            if (all && (forget || !devices.isEmpty())) {
                throw new UsageException("--all-devices goes with neither --forget nor a device");
            }
            boolean search = devices.isEmpty() && !forget;
            if (search) {
                report.remark("Scanning for Btrfs filesystems");
            } else if (devices.isEmpty()) {
                DeviceRegistry.forgetAllUnmounted();
            }
            List<HostPath> done = new ArrayList<>();
            int exit = forEach(invocation, search ? DeviceSearch.all() : devices, device -> {
                if (forget) {
                    DeviceRegistry.forget(device);
                } else {
                    if (!search) {
                        report.remark("Scanning for btrfs filesystems on '" + device + "'");
                    }
                    DeviceRegistry.register(device);
                    invocation.detail("registered: " + device);
                }
                done.add(device);
            });
            report.json("device-scan", JsonObject.of(forget ? "forgotten" : "registered", done));
            return exit;
        }
    }

    @Command(
            name = "ready",
            description = "Exit 0 if the kernel knows all devices of a device's filesystem, and else 1.",
            footer = {"", "Example:", "  jbtrfs device ready /dev/sdb && mount /dev/sdb /backup"})
    static final class Ready extends DiskCommand {
        @Parameters(paramLabel = "DEVICE", description = "A block device that holds a btrfs.")
        HostPath device = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            boolean ready = DeviceRegistry.isReady(device);
            report.json("device-ready", JsonObject.of("device", device).put("ready", ready));
            return ready ? ExitCode.DONE : ExitCode.FAILED;
        }
    }
}
