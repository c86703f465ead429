package io.jbtrfs.cli.disk.inspect;

import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.image.disk.TreeId;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.inspect.Description;
import io.jbtrfs.maintenance.inspect.DumpSink;
import io.jbtrfs.maintenance.inspect.KeyNames;
import io.jbtrfs.maintenance.inspect.SuperblockDump;
import io.jbtrfs.maintenance.inspect.TreeDump;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Key;
import io.jbtrfs.model.Timestamp;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints structures field by field. In JSON, a dump is one array of pieces that each have a "kind". */
abstract class InspectDumpCommand extends DiskCommand {
    private static final class Printer implements DumpSink, Closeable {
        private final Invocation invocation;
        private final Console console;
        private final OutputStream out;
        private final @Nullable JsonOutput json;
        private boolean damaged;

        Printer(Invocation invocation, String command) throws IOException {
            this.invocation = invocation;
            console = invocation.console();
            out = console.bufferedOut();
            json = invocation.json() ? new JsonOutput(console, command) : null;
            if (json != null) {
                json.startArray();
            }
        }

        void text(String text) throws IOException {
            if (json == null) {
                out.write(text.getBytes(StandardCharsets.UTF_8));
            }
        }

        @Override
        public void accept(String kind, Description piece) throws IOException {
            text(piece.text());
            if (json != null && !kind.isEmpty()) {
                json.write(JsonObject.of("kind", kind).putAll(objectOf(piece.fields())));
            }
        }

        private static JsonObject objectOf(Map<?, ?> fields) {
            JsonObject object = new JsonObject();
            fields.forEach((key, value) -> object.put(key.toString(), valueOf(value)));
            return object;
        }

        private static @Nullable Object valueOf(Object field) {
            return switch (field) {
                case Map<?, ?> entry -> objectOf(entry);
                case Collection<?> entries -> entries.stream().map(Printer::valueOf);
                case UUID uuid -> DiskReport.uuid(uuid);
                case Timestamp time ->
                    new JsonObject().putSigned("seconds", time.seconds()).put("nanoseconds", time.nanos());
                case Key key ->
                    JsonObject.of("objectid", key.objectId())
                            .put("type", key.type())
                            .put("offset", key.offset());
                default -> field;
            };
        }

        @Override
        public void damaged(IOException failure) {
            damaged = true;
            Failures.report(invocation, "", failure);
        }

        @Override
        public void close() throws IOException {
            out.flush();
            if (json != null) {
                json.close();
            }
        }
    }

    @Command(
            name = "dump-super",
            description = "Print the superblock of images or devices, and whether its checksum is right.",
            footer = {"", "Example:", "  jbtrfs inspect-internal dump-super -f backup.img"})
    static final class DumpSuper extends InspectDumpCommand {
        @Option(
                names = {"-f", "--full"},
                description = "Add the system chunks and the backup roots.")
        boolean full;

        @Option(
                names = {"-a", "--all"},
                description = "Print every copy that the device has.")
        boolean all;

        @Option(
                names = {"-s", "--super", "-i"},
                paramLabel = "COPY",
                description = "Print copy 0, 1 or 2.")
        long copy;

        @Option(names = "--bytenr", paramLabel = "OFFSET", description = "Print what lies at this byte instead.")
        @Nullable
        Long offset;

        @Option(
                names = {"-F", "--force"},
                description = "Print it even if it does not look like a superblock.")
        boolean force;

        @Parameters(arity = "1..*", paramLabel = "DEVICE", description = "An image or block device, mounted or not.")
        List<HostPath> devices = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            if (copy >= Superblock.OFFSETS.size()) {
                invocation.warn("-s takes 0, 1 or 2, so " + copy + " counts as --bytenr");
                offset = copy;
            }
            if (copy < 0 || (offset != null && offset < 0)) {
                throw new UsageException("the copies are 0, 1 and 2, and --bytenr takes the offset of any other");
            }
            List<Long> offsets = offset != null
                    ? List.of(offset)
                    : all ? Superblock.OFFSETS : List.of(Superblock.OFFSETS.get((int) copy));
            try (Printer printer = new Printer(invocation, "dump-super")) {
                int exit = forEach(invocation, devices, device -> {
                    SuperblockDump.dump(device, offsets, full, force, printer);
                    printer.text(all ? "\n" : "");
                });
                return printer.damaged ? ExitCode.FAILED : exit;
            }
        }
    }

    @Command(
            name = "dump-tree",
            description = {
                "Print the trees of an unmounted filesystem, item by item. That shows file names, but no file data.",
                "It goes round a damaged block, and then exits 1."
            },
            footer = {"", "Example:", "  jbtrfs inspect-internal dump-tree -t chunk backup.img"})
    static final class DumpTree extends InspectDumpCommand {
        @Option(
                names = {"-e", "--extents"},
                description = "Print only the leaves of the extent and device trees.")
        boolean extents;

        @Option(
                names = {"-d", "--device"},
                description = "Print only the root, chunk and device trees.")
        boolean device;

        @Option(
                names = {"-r", "--roots"},
                description = "Print only where each tree's root is.")
        boolean roots;

        @Option(
                names = {"-R", "--backups"},
                description = "The same, and the superblock's backup roots.")
        boolean backups;

        @Option(
                names = {"-u", "--uuid"},
                description = "Print only the UUID tree.")
        boolean uuid;

        @Option(
                names = {"-t", "--tree"},
                paramLabel = "TREE",
                description =
                        "Print only this tree: a subvolume's id, or a name such as root, extent, chunk, dev, fs, csum or quota.")
        @Nullable
        String tree;

        @Option(
                names = {"-b", "--block"},
                paramLabel = "ADDRESS",
                description = "Print only this block. May be repeated.")
        List<Long> blocks = new ArrayList<>();

        @Option(names = "--follow", description = "With -b, also print the blocks below it.")
        boolean follow;

        @Option(names = "--dfs", description = "Print each node just before its children.")
        boolean depthFirst;

        @Option(names = "--bfs", description = "Print a tree level by level. This is the default.")
        boolean breadthFirst;

        @Option(
                names = "--hide-names",
                description = "Print HIDDEN for the names of files, subvolumes and xattrs, and for xattr values.")
        boolean hideNames;

        @Option(names = "--csum-headers", description = "Print each block's own checksum.")
        boolean checksumHeaders;

        @Option(names = "--csum-items", description = "Print the checksums of the data.")
        boolean checksumItems;

        @Option(names = "--noscan", description = "Use only the devices that are named, as is always done.")
        boolean noScan;

        @Parameters(
                arity = "1..*",
                paramLabel = "DEVICE",
                description = "An image or block device, and the other members of its filesystem.")
        List<HostPath> devices = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            Set<Long> wanted = wantedTrees();
            ImageOptions options = ImageOptions.READ.withDevices(devices).withNotices(invocation::warn);
            try (ImageDisk disk = openUnmounted(devices.getFirst(), options);
                    Printer printer = new Printer(invocation, "dump-tree")) {
                // Scripts skip the line where stock names itself.
                printer.text("jbtrfs\n");
                TreeDump dump = new TreeDump(
                        disk,
                        new TreeDump.ChosenTrees(
                                depthFirst && !breadthFirst,
                                extents && blocks.isEmpty(),
                                hideNames,
                                checksumHeaders,
                                checksumItems),
                        printer);
                for (long block : blocks) {
                    dump.block(block, follow);
                }
                if (blocks.isEmpty()) {
                    print(dump, wanted);
                }
                return printer.damaged ? ExitCode.FAILED : ExitCode.DONE;
            }
        }

        private void print(TreeDump dump, Set<Long> wanted) throws IOException {
            if (roots || backups) {
                dump.rootPointers();
            } else if (dump.trees(id -> wanted.isEmpty() || wanted.contains(id)) == 0 && tree != null) {
                throw new IOException("'" + devices.getFirst() + "' has no tree " + tree + "; -r lists them");
            }
            if (backups) {
                dump.backups();
            }
            if (!(extents || device || uuid || wanted.contains(TreeId.ROOT) || wanted.contains(TreeId.CHUNK))) {
                dump.totals();
            }
        }

        /** Empty for all. */
        private Set<Long> wantedTrees() {
            if (tree != null) {
                return Set.of(KeyNames.treeId(tree)
                        .orElseThrow(() -> new UsageException("there is no tree named '" + tree + "'")));
            }
            Set<Long> wanted = new HashSet<>();
            wanted.addAll(extents ? List.of(TreeId.EXTENT, TreeId.DEVICE) : List.of());
            wanted.addAll(device ? List.of(TreeId.ROOT, TreeId.CHUNK, TreeId.DEVICE) : List.of());
            wanted.addAll(uuid ? List.of(TreeId.UUID) : List.of());
            return wanted;
        }
    }
}
