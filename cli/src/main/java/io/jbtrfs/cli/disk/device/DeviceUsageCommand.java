package io.jbtrfs.cli.disk.device;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.linux.User;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.device.DeviceUsage;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;

@Command(
        name = "usage",
        description = "Show what each device's space is allocated to. As in btrfs-progs, -h here is --human-readable.",
        preprocessor = DeviceUsageCommand.HumanNotHelp.class,
        footer = {"", "Example:", "  jbtrfs device usage /backup"})
final class DeviceUsageCommand extends DiskCommand {
    @Mixin
    DiskUnits.WithLetters units = new DiskUnits.WithLetters();

    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(arity = "1..*", paramLabel = "PATH", description = ANY_DISK)
    List<HostPath> paths = new ArrayList<>();

    static final class HumanNotHelp implements IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // The interface has it so.
        public boolean preprocess(
                Stack<String> words, CommandSpec command, ArgSpec argument, Map<String, Object> info) {
            // The first word is on top.
            for (int i = words.size() - 1; i >= 0 && !words.get(i).equals("--"); i--) {
                if (words.get(i).equals("-h")) {
                    words.set(i, "--human-readable");
                }
            }
            return false;
        }
    }

    @Override
    protected int execute(Invocation invocation, DiskReport report) throws IOException {
        List<JsonObject> json = new ArrayList<>();
        int exit = forEach(invocation, paths, path -> {
            try (Disk disk = open(path, images.options(invocation))) {
                boolean detailed = disk instanceof ImageDisk || User.current().isRoot();
                if (!detailed) {
                    invocation.warn("only root can read the chunks of '" + path + "', so they are not shown");
                }
                if (!json.isEmpty()) {
                    report.line("");
                }
                for (DeviceUsage usage : DeviceUsage.of(disk, detailed ? disk.chunks() : List.of())) {
                    print(usage, report);
                    json.add(json(disk, usage));
                }
            }
        });
        report.json("device-usage", json);
        return exit;
    }

    private void print(DeviceUsage usage, DiskReport report) throws IOException {
        report.line(Objects.toString(usage.device().path(), "missing") + ", ID: "
                + usage.device().id());
        row("Device size", usage.capacity(), report);
        row("Device slack", usage.slack(), report);
        for (DeviceUsage.Allocation part : usage.allocations()) {
            row(
                    part.kind() + "," + part.profile().label() + (part.stripes() == 0 ? "" : "/" + part.stripes()),
                    part.bytes(),
                    report);
        }
        row("Unallocated", usage.unallocated(), report);
        report.line("");
    }

    private void row(String label, long bytes, DiskReport report) throws IOException {
        report.line("   " + DiskReport.pad(label + ":", -22) + DiskReport.pad(units.size(bytes), 10));
    }

    private static JsonObject json(Disk disk, DeviceUsage usage) {
        List<?> allocations = usage.allocations().stream()
                .map(part -> JsonObject.of("type", part.kind())
                        .put("profile", part.profile().label())
                        .put("stripes", part.stripes() == 0 ? null : part.stripes())
                        .put("bytes", part.bytes()))
                .toList();
        return JsonObject.of("uuid", DiskReport.uuid(disk.uuid()))
                .put("devid", usage.device().id())
                .put("device", usage.device().path())
                .put("size", usage.capacity())
                .put("slack", usage.slack())
                .put("unallocated", usage.unallocated())
                .put("allocations", allocations);
    }
}
