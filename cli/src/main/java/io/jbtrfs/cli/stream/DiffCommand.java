package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.local.PathOpener;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.send.PathChange;
import io.jbtrfs.send.SnapshotDiff;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "diff",
        description = {
            "List what changed between two snapshots, by path.",
            "It reads no file data. It exits 0 if nothing changed, and else 1."
        },
        footer = {"", "Example:", "  jbtrfs diff /pool/.snapshots/home.1 /pool/.snapshots/home.2"})
public final class DiffCommand extends Subcommand {
    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(index = "0", paramLabel = "OLD", description = "A read-only subvolume.")
    HostPath older = HostPath.of("");

    @Parameters(index = "1", paramLabel = "NEW", description = "Another, on the same filesystem.")
    HostPath newer = HostPath.of("");

    @Override
    public int run(Invocation invocation) throws IOException {
        boolean json = invocation.json();
        List<PathChange> changes;
        try (PathOpener storage = new PathOpener(images.options(invocation))) {
            changes = SnapshotDiff.between(storage.snapshot(older), storage.snapshot(newer));
        }
        if (json) {
            JsonOutput.print(invocation.console(), "diff", changes.stream().map(DiffCommand::json));
        } else {
            printText(changes, invocation.console());
        }
        return changes.isEmpty() ? ExitCode.DONE : ExitCode.FAILED;
    }

    private static void printText(List<PathChange> changes, Console console) throws IOException {
        OutputStream out = console.bufferedOut();
        for (PathChange change : changes) {
            String slash = change.type() == FileType.DIRECTORY ? "/" : "";
            String from = change.from() == null ? "" : change.from() + slash + " -> ";
            String bytes = change.bytes() == 0 ? "" : Long.toString(change.bytes());
            out.write(Console.line(
                    String.format("%-7s %12s  %s%s%s", kindOf(change), bytes, from, change.path(), slash)));
        }
        out.flush();
    }

    private static JsonObject json(PathChange change) {
        return JsonObject.of("change", kindOf(change))
                .put("type", change.type().label())
                .put("path", change.path().isTop() ? "." : change.path())
                .put("from", change.from())
                .putSigned("bytes", change.bytes());
    }

    private static String kindOf(PathChange change) {
        return change.kind().name().toLowerCase(Locale.ROOT);
    }
}
