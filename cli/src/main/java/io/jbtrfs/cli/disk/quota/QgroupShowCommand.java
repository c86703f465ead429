package io.jbtrfs.cli.disk.quota;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.maintenance.quota.Qgroup;
import io.jbtrfs.maintenance.quota.Qgroups;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Stack;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "show",
        description = "List the qgroups, with the space that each refers to and the space that it alone holds.",
        footer = {"", "Example:", "  jbtrfs qgroup show -re --sort=-excl /backup"})
final class QgroupShowCommand extends DiskCommand {
    @Option(names = "-p", description = "Add a column of parents.")
    boolean parents;

    @Option(names = "-c", description = "Add a column of children.")
    boolean children;

    @Option(names = "-r", description = "Add the limit on referenced space.")
    boolean maxReferenced;

    @Option(names = "-e", description = "Add the limit on exclusive space.")
    boolean maxExclusive;

    @Option(names = "-F", description = "Show only the qgroup of PATH's subvolume, and those above it.")
    boolean withAncestors;

    @Option(names = "-f", description = "Show only the qgroup of PATH's subvolume.")
    boolean onlyOwn;

    @Option(
            names = "--sort",
            parameterConsumer = SortKeys.class,
            paramLabel = "KEY[,KEY...]",
            description = "Sort by qgroupid, rfer, excl, max_rfer, max_excl or path. A '-' before a key reverses it.")
    List<String> sort = new ArrayList<>();

    @Option(names = "--sync", description = "Commit first, so that the latest writes count.")
    boolean sync;

    @Mixin
    DiskUnits units = new DiskUnits();

    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(paramLabel = "PATH", description = "A path on a mounted filesystem, or in an image.")
    HostPath path = HostPath.of("");

    /** The parser itself would take a key such as -excl for a cluster of options. */
    static final class SortKeys implements IParameterConsumer {
        @Override
        @SuppressWarnings("JdkObsolete") // The interface has it so.
        public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
            if (words.isEmpty()) {
                throw new ParameterException(command.commandLine(), "--sort needs a key");
            }
            option.<List<String>>getValue().addAll(List.of(words.pop().split(",", -1)));
        }
    }

    /** The subvolume is null above level 0, and where it is gone. */
    private record Row(Qgroup group, @Nullable BytePath subvolume) {}

    /** A negative width aligns left. */
    private record Column(String title, int width, Function<Row, Object> cell) {}

    @Override
    protected int execute(Invocation invocation, DiskReport report) throws IOException {
        Comparator<Row> order = order();
        List<Row> rows = new ArrayList<>();
        try (Disk disk = open(path, images.options(invocation))) {
            if (sync && disk instanceof MountedDisk mounted) {
                mounted.sync();
            }
            Qgroups groups = Qgroups.read(disk);
            groups.doubt().ifPresent(invocation::warn);
            QgroupId own = new QgroupId(disk.inodeId().subvolume());
            PathFinder paths = new PathFinder(disk);
            for (Qgroup group : onlyOwn
                    ? groups.find(own).stream().toList()
                    : withAncestors ? groups.withAncestors(own) : groups.all()) {
                rows.add(new Row(
                        group,
                        group.id().level() == 0
                                ? paths.ofSubvolume(group.id().number()).orElse(null)
                                : null));
            }
        }
        rows.sort(order);
        print(rows, report);
        report.json("qgroup-show", rows.stream().map(QgroupShowCommand::json));
        return ExitCode.DONE;
    }

    private Comparator<Row> order() {
        Comparator<Row> order = (_, _) -> 0;
        for (String word : sort) {
            Comparator<Row> key = switch (word.replaceFirst("^[+-]", "")) {
                case "qgroupid" -> Comparator.comparing(row -> row.group.id());
                case "rfer" -> Comparator.comparingLong(row -> row.group.referenced());
                case "excl" -> Comparator.comparingLong(row -> row.group.exclusive());
                case "max_rfer" ->
                    Comparator.comparingLong(row -> row.group.maxReferenced().orElse(0));
                case "max_excl" ->
                    Comparator.comparingLong(row -> row.group.maxExclusive().orElse(0));
                case "path" -> Comparator.comparing(row -> Objects.requireNonNullElse(row.subvolume, BytePath.TOP));
                default ->
                    throw new UsageException("cannot sort by '" + word
                            + "'; the keys are qgroupid, rfer, excl, max_rfer, max_excl and path");
            };
            order = order.thenComparing(word.startsWith("-") ? key.reversed() : key);
        }
        return order;
    }

    private void print(List<Row> rows, DiskReport report) throws IOException {
        List<Column> columns = new ArrayList<>();
        columns.add(fitted("Qgroupid", -9, rows, row -> row.group.id()));
        columns.add(fitted("Referenced", 12, rows, row -> units.size(row.group.referenced())));
        columns.add(fitted("Exclusive", 12, rows, row -> units.size(row.group.exclusive())));
        if (maxReferenced) {
            columns.add(fitted("Max referenced", 15, rows, row -> limit(row.group.maxReferenced())));
        }
        if (maxExclusive) {
            columns.add(fitted("Max exclusive", 14, rows, row -> limit(row.group.maxExclusive())));
        }
        if (parents) {
            columns.add(fitted(
                    "Parent", -8, rows, row -> row.group.parents().isEmpty() ? "-" : joined(row.group.parents(), ",")));
        }
        if (children) {
            columns.add(fitted(
                    "Child",
                    -5,
                    rows,
                    row -> row.group.children().isEmpty() ? "-" : joined(row.group.children(), ",")));
        }
        report.line(cells(columns, Column::title) + "   Path ");
        report.line(cells(columns, column -> "-".repeat(column.title.length())) + "   ---- ");
        for (Row row : rows) {
            report.line(cells(columns, column -> column.cell.apply(row)) + "   " + pathOf(row));
        }
    }

    private static Column fitted(String title, int least, List<Row> rows, Function<Row, Object> cell) {
        int widest = rows.stream()
                .mapToInt(row -> cell.apply(row).toString().length())
                .reduce(Math.abs(least), Math::max);
        return new Column(title, Integer.signum(least) * widest, cell);
    }

    private static String cells(List<Column> columns, Function<Column, Object> text) {
        return columns.stream()
                .map(column -> DiskReport.pad(text.apply(column), column.width))
                .collect(Collectors.joining(" "));
    }

    private String limit(OptionalLong bytes) {
        return bytes.isEmpty() ? "none" : units.size(bytes.getAsLong());
    }

    private static String joined(List<QgroupId> ids, String separator) {
        return ids.stream().map(QgroupId::toString).collect(Collectors.joining(separator));
    }

    private static String pathOf(Row row) {
        if (row.group.id().level() > 0) {
            // As in stock, these are the groups that it is a member of.
            int count = row.group.parents().size();
            return joined(row.group.parents(), " ") + "<" + count + " member qgroup" + (count == 1 ? ">" : "s>");
        }
        return row.subvolume == null ? "<stale>" : row.subvolume.isTop() ? "<toplevel>" : row.subvolume.toString();
    }

    private static JsonObject json(Row row) {
        Qgroup group = row.group;
        return JsonObject.of("qgroupid", group.id())
                .put("referenced", group.referenced())
                .put("exclusive", group.exclusive())
                .put("max_referenced", group.maxReferenced())
                .put("max_exclusive", group.maxExclusive())
                .put("path", row.subvolume)
                .put("parents", group.parents())
                .put("children", group.children());
    }
}
