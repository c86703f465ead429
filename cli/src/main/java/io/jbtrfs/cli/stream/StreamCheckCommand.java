package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.stream.StreamCheck;
import io.jbtrfs.stream.StreamReader;
import io.jbtrfs.stream.StreamSummary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = {
            "Verify the framing, checksums and compressed data of streams, and say what they hold.",
            "It exits 1 if any file is faulty."
        },
        footer = {"", "Example:", "  jbtrfs stream check home.1.stream home.2.stream"})
final class StreamCheckCommand extends Subcommand {
    private static final HostPath STANDARD_INPUT = HostPath.of("-");

    @Parameters(paramLabel = "FILE", description = "Files of streams. None, or -, is standard input.")
    List<HostPath> files = new ArrayList<>();

    private interface Printer {
        void print(StreamSummary summary) throws IOException;
    }

    @Override
    public int run(Invocation invocation) throws IOException {
        Console console = invocation.console();
        List<HostPath> inputs = files.isEmpty() ? List.of(STANDARD_INPUT) : files;
        boolean sound = true;
        if (invocation.json()) {
            try (JsonOutput output = new JsonOutput(console, "stream-check")) {
                output.startArray();
                for (HostPath file : inputs) {
                    sound &= checkToJson(file, console, output);
                }
            }
        } else {
            for (HostPath file : inputs) {
                sound &= check(file, console, summary -> printText(file, summary, console))
                        .isEmpty();
            }
        }
        return sound ? ExitCode.DONE : ExitCode.FAILED;
    }

    /** Reports the file's fault and gives it. A failure to print is not the file's, and ends the command. */
    private static Optional<String> check(HostPath file, Console console, Printer printer) {
        String fault;
        try (Cleanup cleanup = new Cleanup()) {
            Fd in = StreamFiles.input(file.equals(STANDARD_INPUT) ? null : file, console, cleanup);
            StreamCheck.run(new StreamReader(in), summary -> {
                try {
                    printer.print(summary);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            return Optional.empty();
        } catch (IOException e) {
            fault = String.valueOf(e.getMessage());
        }
        Failures.print(
                console,
                fault.contains("'" + file + "'") && !fault.startsWith("stream offset")
                        ? fault
                        : labelOf(file) + ": " + fault);
        return Optional.of(fault);
    }

    private static String labelOf(HostPath file) {
        return file.equals(STANDARD_INPUT) ? "standard input" : file.toString();
    }

    private static void printText(HostPath file, StreamSummary summary, Console console) throws IOException {
        StreamSummary.Parent parent = summary.parent();
        StreamSummary.Totals totals = summary.totals();
        console.println(labelOf(file) + ": " + summary.name() + " is intact"
                + (totals.omittedBytes() == 0 ? "" : ", but was made with 'send --no-data' and is no backup"));
        console.println("  uuid          " + summary.uuid() + ", transid " + Long.toUnsignedString(summary.transid()));
        console.println("  parent        "
                + (parent == null ? "none" : parent.uuid() + ", transid " + Long.toUnsignedString(parent.transid())));
        for (UUID source : summary.cloneSources()) {
            console.println("  clone source  " + source);
        }
        console.println("  stream        version " + summary.version() + ", " + totals.commands() + " commands, "
                + totals.streamBytes() + " bytes");
        console.println("  data bytes    " + totals.writtenBytes() + " plain, " + totals.decodedBytes()
                + " compressed to " + totals.encodedBytes() + ", " + totals.clonedBytes() + " cloned"
                + (totals.omittedBytes() == 0 ? "" : ", " + totals.omittedBytes() + " left out"));
    }

    private static boolean checkToJson(HostPath file, Console console, JsonOutput output) throws IOException {
        output.startObjectWithArray(JsonObject.of("file", file), "subvolumes");
        Optional<String> fault = check(file, console, summary -> output.write(json(summary)));
        output.endObjectWithArray(JsonObject.of("error", fault.orElse(null)));
        return fault.isEmpty();
    }

    private static JsonObject json(StreamSummary summary) {
        StreamSummary.Parent parent = summary.parent();
        StreamSummary.Totals totals = summary.totals();
        return JsonObject.of("name", summary.name())
                .put("uuid", summary.uuid())
                .put("transid", summary.transid())
                .put("parent_uuid", parent == null ? null : parent.uuid())
                .put("parent_transid", parent == null ? null : parent.transid())
                .put("clone_sources", summary.cloneSources())
                .put("version", summary.version())
                .put("commands", totals.commands())
                .put("stream_bytes", totals.streamBytes())
                .put("written_bytes", totals.writtenBytes())
                .put("decoded_bytes", totals.decodedBytes())
                .put("encoded_bytes", totals.encodedBytes())
                .put("cloned_bytes", totals.clonedBytes())
                .put("omitted_bytes", totals.omittedBytes());
    }
}
