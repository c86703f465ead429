package io.jbtrfs.cli.disk.inspect;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.inspect.KeyNames;
import io.jbtrfs.maintenance.inspect.TreeStats;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "tree-stats",
        description =
                "Print how large and how scattered the root, extent, checksum and top-level trees of an unmounted filesystem are.",
        footer = {"", "Example:", "  jbtrfs inspect-internal tree-stats backup.img"})
final class InspectTreeStatsCommand extends DiskCommand {
    private static final List<String> TREES = List.of("root", "extent", "csum", "fs");

    @Option(names = "-b", description = "Show sizes in bytes, without a unit.")
    boolean raw;

    @Option(
            names = "-t",
            paramLabel = "TREE",
            description = "Measure this tree instead: a subvolume's id, or a name as for dump-tree.")
    @Nullable
    String tree;

    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(paramLabel = "DEVICE", description = "An image or block device.")
    HostPath path = HostPath.of("");

    private final DiskUnits units = new DiskUnits();

    @Override
    protected int execute(Invocation invocation, DiskReport report) throws IOException {
        units.raw(raw);
        List<JsonObject> json = new ArrayList<>();
        try (ImageDisk disk = openUnmounted(path, images.options(invocation))) {
            for (String name : tree == null ? TREES : List.of(tree)) {
                long id = KeyNames.treeId(name)
                        .orElseThrow(() -> new UsageException("there is no tree named '" + name + "'"));
                if (id != TreeId.ROOT && !disk.hasTree(id)) {
                    throw new IOException(
                            "'" + path + "' has no tree " + name + " in its root tree; 'dump-tree -r' lists them");
                }
                TreeStats stats = TreeStats.of(disk, id);
                report.line("Calculating size of " + name + " tree");
                printSeeks(stats, report);
                printShape(stats, report);
                json.add(json(id, stats));
            }
        }
        report.json("tree-stats", json);
        return ExitCode.DONE;
    }

    private void printSeeks(TreeStats stats, DiskReport report) throws IOException {
        report.line("\tTotal size: " + units.size(stats.bytes()));
        report.line("\t\tInline data: " + units.size(stats.inlineBytes()));
        report.line("\tTotal seeks: " + stats.seeks());
        report.line("\t\tForward seeks: " + stats.forwardSeeks());
        report.line("\t\tBackward seeks: " + (stats.seeks() - stats.forwardSeeks()));
        report.line("\t\tAvg seek len: " + units.size(stats.averageSeek()));
        List<TreeStats.SeekRange> buckets = stats.histogram();
        if (!buckets.isEmpty()) {
            report.line("\tSeek histogram");
            int digits = Long.toString(buckets.getLast().longest()).length();
            for (TreeStats.SeekRange bucket : buckets) {
                int ticks = (int) (bucket.count() / (stats.seeks() / 20));
                report.line("\t\t" + DiskReport.pad(bucket.shortest(), digits) + " - "
                        + DiskReport.pad(bucket.longest(), digits) + ": " + DiskReport.pad(bucket.count(), digits) + " "
                        + (ticks == 0 ? "|" : "#".repeat(ticks)));
            }
        }
    }

    private void printShape(TreeStats stats, DiskReport report) throws IOException {
        report.line("\tTotal clusters: " + stats.clusters());
        report.line("\t\tAvg cluster size: " + units.size(stats.averageCluster()));
        report.line("\t\tMin cluster size: " + units.size(stats.smallestCluster()));
        report.line("\t\tMax cluster size: " + units.size(stats.largestCluster()));
        report.line("\tTotal disk spread: " + units.size(stats.spread()));
        report.line("\tTotal read time: " + stats.readTime().toSeconds() + " s "
                + stats.readTime().toNanosPart() / 1000 + " us");
        List<Long> levels = stats.blocksOnLevels();
        report.line("\tLevels: " + levels.size());
        report.line("\tTotal nodes: " + stats.blocks());
        for (int level = 0; level < levels.size(); level++) {
            report.line("\t\tOn level " + level + ": " + DiskReport.pad(levels.get(level), 8)
                    + (level == 0 ? "" : "  (avg fanout " + levels.get(level - 1) / levels.get(level) + ")"));
        }
    }

    private static JsonObject json(long id, TreeStats stats) {
        List<?> histogram = stats.histogram().stream()
                .map(bucket -> JsonObject.of("shortest", bucket.shortest())
                        .put("longest", bucket.longest())
                        .put("count", bucket.count()))
                .toList();
        JsonObject seeks = JsonObject.of("count", stats.seeks())
                .put("forward", stats.forwardSeeks())
                .put("average", stats.averageSeek())
                .put("histogram", histogram);
        JsonObject clusters = JsonObject.of("count", stats.clusters())
                .put("average", stats.averageCluster())
                .put("smallest", stats.smallestCluster())
                .put("largest", stats.largestCluster());
        return JsonObject.of("tree", id)
                .put("bytes", stats.bytes())
                .put("inline_bytes", stats.inlineBytes())
                .put("seeks", seeks)
                .put("clusters", clusters)
                .put("spread", stats.spread())
                .put("blocks_on_levels", stats.blocksOnLevels());
    }
}
