package io.jbtrfs.cli.disk.device;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.kernel.admin.DeviceErrors;
import io.jbtrfs.kernel.admin.DeviceInfo;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stats",
        description = "Show the errors that the kernel has counted on each device. The counts survive unmounting.",
        footer = {"", "Example:", "  jbtrfs device stats --check /backup || echo 'look at the backup disk'"})
final class DeviceStatsCommand extends DiskCommand {
    private static final int HAS_ERRORS = 64;
    private static final List<String> KEYS =
            List.of("write_io_errs", "read_io_errs", "flush_io_errs", "corruption_errs", "generation_errs");
    private static final List<String> TITLES = List.of(
            "Id", "Path", "Write errors", "Read errors", "Flush errors", "Corruption errors", "Generation errors");

    @Option(
            names = {"-z", "--reset"},
            description = "Set the counts to zero after showing them. The filesystem must be mounted.")
    boolean reset;

    @Option(
            names = {"-c", "--check"},
            description = "Add 64 to the exit code if any count is not zero.")
    boolean check;

    @Option(names = "-T", description = "Show a table, with a row for each device.")
    boolean table;

    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(paramLabel = "PATH", description = ANY_DISK)
    HostPath path = HostPath.of("");

    @Override
    protected int execute(Invocation invocation, DiskReport report) throws IOException {
        Map<DeviceInfo, DeviceErrors> errors = new LinkedHashMap<>();
        int exit;
        try (Disk disk = open(path, images.options(invocation))) {
            if (reset && disk instanceof ImageDisk) {
                throw new IOException("cannot reset the error counts of '" + path + "': it is not mounted");
            }
            exit = forEach(
                    invocation,
                    disk.devices(),
                    device -> errors.put(
                            device,
                            reset && disk instanceof MountedDisk mounted
                                    ? mounted.resetErrors(device.id())
                                    : disk.errors(device.id())));
        }
        print(errors, report);
        return check && errors.values().stream().anyMatch(counts -> counts.total() > 0) ? exit | HAS_ERRORS : exit;
    }

    private void print(Map<DeviceInfo, DeviceErrors> errors, DiskReport report) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        List<JsonObject> json = new ArrayList<>();
        for (Map.Entry<DeviceInfo, DeviceErrors> entry : errors.entrySet()) {
            DeviceInfo device = entry.getKey();
            DeviceErrors own = entry.getValue();
            List<Long> counts = List.of(own.write(), own.read(), own.flush(), own.corruption(), own.generation());
            List<String> row = new ArrayList<>(List.of(Long.toString(device.id()), device.label()));
            JsonObject object = JsonObject.of("device", device.path()).put("devid", device.id());
            for (int i = 0; i < counts.size(); i++) {
                row.add(counts.get(i).toString());
                object.put(KEYS.get(i), counts.get(i));
                if (!table) {
                    report.line("[" + device.label() + "]." + DiskReport.pad(KEYS.get(i), -17) + counts.get(i));
                }
            }
            rows.add(row);
            json.add(object);
        }
        if (table) {
            report.table(TITLES, rows);
        }
        report.json("device-stats", json);
    }
}
