package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.ProgressLine;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.local.PathOpener;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.send.ParentChoice;
import io.jbtrfs.send.SendOptions;
import io.jbtrfs.send.SendPlan;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "send",
        description = "Write read-only snapshots as a send stream, like btrfs send.",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs send --compressed-data -p home.1 home.2 | ssh nas jbtrfs receive /bak"})
public final class SendCommand extends Subcommand {
    @Option(
            names = "-p",
            paramLabel = "PARENT",
            description = "Send only what differs from this snapshot, which the receiver has.")
    @Nullable
    HostPath parent;

    @Option(
            names = "-c",
            paramLabel = "CLONE",
            description =
                    "Share data with this snapshot, which the receiver has. Without -p, a related one becomes the parent.")
    List<HostPath> cloneSources = new ArrayList<>();

    @Option(names = "-f", paramLabel = "FILE", description = "Write to a file, not to standard output.")
    @Nullable
    HostPath file;

    @Option(names = "-e", description = "Put all snapshots in one stream, with one header and one end.")
    boolean oneStream;

    @Option(names = "--no-data", description = "Only say where data changed. The result is no backup.")
    boolean noData;

    @Option(
            names = "--proto",
            paramLabel = "N",
            description = "Stream version: 1 (the default), 2, or 0 for the highest.")
    @Nullable
    Integer protocol;

    @Option(names = "--compressed-data", description = "Pass compressed extents through untouched. Implies version 2.")
    boolean compressedData;

    @Mixin
    ImageArguments images = new ImageArguments();

    @Option(names = "--progress", description = "Show progress even if stderr is no terminal.")
    boolean progress;

    @Parameters(paramLabel = "SNAPSHOT", arity = "1..*", description = "A read-only subvolume.")
    List<HostPath> paths = new ArrayList<>();

    @Override
    public int run(Invocation invocation) throws IOException {
        SendOptions options = new SendOptions(version(), compressedData, noData, null);
        try (PathOpener storage = new PathOpener(images.options(
                        invocation, file == null ? invocation.console().out() : null));
                Cleanup cleanup = new Cleanup()) {
            List<Snapshot> snapshots = open(paths, storage);
            Snapshot givenParent = parent == null ? null : storage.snapshot(parent);
            List<Snapshot> sources = open(cloneSources, storage);
            Fd out = StreamFiles.output(file, invocation.console(), cleanup);
            for (int i = 0; i < snapshots.size(); i++) {
                Snapshot snapshot = snapshots.get(i);
                invocation.note("At subvol " + paths.get(i).bytes().toLosslessText());
                Snapshot base = givenParent != null
                        ? givenParent
                        : ParentChoice.among(sources, snapshot).orElse(null);
                invocation.detail(
                        base == null
                                ? "Sending in full"
                                : "Sending what differs from "
                                        + base.subvolume().location());
                SendPlan plan = SendPlan.of(snapshot, base, sources, options);
                try (ProgressLine line = ProgressLine.start(invocation, progress, true)) {
                    line.reset(0, line.isShown() ? plan.estimateBytes() : 0);
                    plan.writePartTo(
                            (commands, _) -> write(out, commands, line),
                            !oneStream || i == 0,
                            !oneStream || i == snapshots.size() - 1);
                }
                if (givenParent == null && !sources.isEmpty()) {
                    sources.add(snapshot);
                }
            }
            StreamFiles.sync(file, out);
        }
        return ExitCode.DONE;
    }

    private int version() {
        int highest = SendOptions.HIGHEST_PROTOCOL;
        int version = protocol == null ? (compressedData ? 2 : 1) : protocol == 0 ? highest : protocol;
        if (version < 1 || version > highest) {
            throw new UsageException("cannot write stream version " + version + "; use 1, 2, or 0 for the highest");
        }
        if (compressedData && version < 2) {
            throw new UsageException("--compressed-data needs stream version 2; leave out --proto 1");
        }
        return version;
    }

    private static List<Snapshot> open(List<HostPath> paths, PathOpener storage) throws IOException {
        List<Snapshot> snapshots = new ArrayList<>();
        for (HostPath path : paths) {
            snapshots.add(storage.snapshot(path));
        }
        return snapshots;
    }

    private void write(Fd out, ByteBuffer commands, ProgressLine line) throws IOException {
        try {
            line.advance(out.write(commands));
        } catch (ErrnoException e) {
            throw StreamFiles.writeFailure(file, e);
        }
    }
}
