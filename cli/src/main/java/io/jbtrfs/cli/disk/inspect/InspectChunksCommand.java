package io.jbtrfs.cli.disk.inspect;

import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.image.disk.Chunk;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.Profile;
import io.jbtrfs.maintenance.inspect.ChunkList;
import io.jbtrfs.maintenance.inspect.DeviceExtent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "list-chunks",
        description =
                "List the chunks on each device, with their physical and logical places and how full they are. Mounted, it needs root.",
        footer = {"", "Example:", "  jbtrfs inspect-internal list-chunks --sort usage backup.img"})
final class InspectChunksCommand extends InspectCommand.PathQuery {
    private static final List<String> TITLES =
            List.of("Devid", "PNumber", "Type/profile", "PStart", "Length", "PEnd", "LNumber", "LStart", "Usage%");

    @Option(
            names = "--sort",
            split = ",",
            paramLabel = "KEY",
            description = "Sort by devid, pstart, lstart, usage or length. The default is devid,pstart.")
    List<String> sort = new ArrayList<>();

    @Mixin
    DiskUnits units = new DiskUnits();

    @Override
    void answer(Disk disk, DiskReport report) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        List<JsonObject> json = new ArrayList<>();
        for (ChunkList.Row row : ChunkList.of(disk).stream().sorted(order()).toList()) {
            DeviceExtent extent = row.extent();
            Chunk chunk = extent.chunk();
            String kind = Profile.kindOf(chunk.flags());
            String profile = Profile.of(chunk.flags()).label();
            rows.add(List.of(
                    Long.toString(extent.device()),
                    Integer.toString(row.physicalNumber()),
                    kind + "/" + profile,
                    units.size(extent.start()),
                    units.size(extent.length()),
                    units.size(extent.end()),
                    Integer.toString(row.logicalNumber()),
                    units.size(chunk.start()),
                    String.format(Locale.ROOT, "%.2f", row.usage())));
            json.add(JsonObject.of("devid", extent.device())
                    .put("type", kind)
                    .put("profile", profile)
                    .put("physical_start", extent.start())
                    .put("length", extent.length())
                    .put("logical_start", chunk.start())
                    .put("logical_length", chunk.length())
                    .put("used", row.used()));
        }
        report.table(TITLES, rows);
        report.json("list-chunks", json);
    }

    private Comparator<ChunkList.Row> order() {
        Comparator<ChunkList.Row> order = (_, _) -> 0;
        for (String word : sort) {
            Comparator<ChunkList.Row> key = switch (word) {
                case "devid" -> Comparator.comparingLong(row -> row.extent().device());
                case "pstart" -> Comparator.comparingLong(row -> row.extent().start());
                case "lstart" ->
                    Comparator.comparingLong(row -> row.extent().chunk().start());
                case "usage" -> Comparator.comparingDouble(ChunkList.Row::usage);
                case "length" -> Comparator.comparingLong(row -> row.extent().length());
                default ->
                    throw new UsageException(
                            "cannot sort by '" + word + "'; the keys are devid, pstart, lstart, usage and length");
            };
            order = order.thenComparing(key);
        }
        return order;
    }
}
