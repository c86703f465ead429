package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.stream.ConversionReport;
import io.jbtrfs.stream.ConversionReport.Loss;
import io.jbtrfs.stream.StreamConverter;
import io.jbtrfs.stream.StreamConverter.Target;
import io.jbtrfs.stream.StreamReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "convert",
        description = "Rewrite streams as version 1, for old receivers, or as version 2, with merged writes.",
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs stream convert --proto 2 --compress zstd -f old.stream -o new.stream"})
final class StreamConvertCommand extends Subcommand {
    @Option(
            names = "--proto",
            required = true,
            paramLabel = "N",
            description = "The version to write: 1, 2, or 0 for the highest.")
    int version;

    @Option(names = "--compress", paramLabel = "zstd", description = "Compress plain data. It needs version 2.")
    @Nullable
    String compression;

    @Option(names = "-f", paramLabel = "FILE", description = "Read from a file, not from standard input.")
    @Nullable
    HostPath inputFile;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to a file, not to standard output.")
    @Nullable
    HostPath outputFile;

    @Override
    public int run(Invocation invocation) throws IOException {
        Target target = target();
        boolean json = invocation.json();
        if (json && outputFile == null) {
            throw new UsageException(
                    "--format json needs standard output for itself; name a file for the stream with -o");
        }
        Console console = invocation.console();
        ConversionReport report;
        try (Cleanup cleanup = new Cleanup()) {
            Fd in = StreamFiles.input(inputFile, console, cleanup);
            refuseOverwriting(in.stat(), console);
            LateOutput out = new LateOutput(outputFile, console, cleanup);
            report = StreamConverter.convert(new StreamReader(in), out, target);
            out.sync();
        }
        for (Loss loss : Loss.values()) {
            if (report.count(loss) > 0) {
                invocation.warn(describe(loss) + ": " + report.count(loss));
            }
        }
        invocation.detail("Converted " + report.inputBytes() + " bytes to " + report.outputBytes());
        if (json) {
            JsonOutput.print(console, "stream-convert", json(report, target));
        }
        return ExitCode.DONE;
    }

    private Target target() {
        if (version < 0 || version > 2) {
            throw new UsageException("cannot write stream version " + version + "; use --proto 1 or 2");
        }
        if (compression == null) {
            return version == 1 ? Target.VERSION_1 : Target.VERSION_2;
        }
        if (!compression.equals("zstd")) {
            throw new UsageException("cannot compress with '" + compression + "'; use --compress zstd");
        }
        if (version == 1) {
            throw new UsageException("version 1 streams cannot hold compressed data; use --proto 2");
        }
        return Target.VERSION_2_ZSTD;
    }

    private void refuseOverwriting(Stat input, Console console) throws IOException {
        Stat output;
        try {
            output = outputFile == null ? console.out().stat() : Stat.of(outputFile);
        } catch (ErrnoException _) {
            // Either it is yet to be created, or opening it will say what is wrong.
            return;
        }
        if (input.type() == FileType.REGULAR && input.isSameFile(output)) {
            throw new IOException("the input and the output are the same file; write to another, and rename that");
        }
    }

    private static String describe(Loss loss) {
        return switch (loss) {
            case FILE_FLAGS -> "dropped commands that set chattr flags";
            case VERITY -> "dropped commands that enable fs-verity";
            case PREALLOCATIONS -> "dropped commands that reserve space";
            case FILLED_HOLES -> "holes written as zeros";
            case GUARDED_HOLES ->
                "keep the original until this is received; holes that fail there if they pass their file's end";
            case TOP_DIRECTORY_TIMES -> "subvolumes whose top directory will get a new mtime";
        };
    }

    private static JsonObject json(ConversionReport report, Target target) {
        JsonObject losses = new JsonObject();
        for (Loss loss : Loss.values()) {
            losses.put(loss.name().toLowerCase(Locale.ROOT), report.count(loss));
        }
        return JsonObject.of("version", target.version())
                .put("subvolumes", report.subvolumes())
                .put("input_bytes", report.inputBytes())
                .put("output_bytes", report.outputBytes())
                .put("losses", losses);
    }

    /** Opens the output at the first write, so that input which is no stream does not empty an existing file. */
    private static final class LateOutput implements WritableByteChannel {
        private final @Nullable HostPath file;
        private final Console console;
        private final Cleanup cleanup;
        private @Nullable Fd out;

        LateOutput(@Nullable HostPath file, Console console, Cleanup cleanup) {
            this.file = file;
            this.console = console;
            this.cleanup = cleanup;
        }

        @Override
        public int write(ByteBuffer data) throws IOException {
            if (out == null) {
                out = StreamFiles.output(file, console, cleanup);
            }
            try {
                return out.write(data);
            } catch (ErrnoException e) {
                throw StreamFiles.writeFailure(file, e);
            }
        }

        void sync() throws IOException {
            if (out != null) {
                StreamFiles.sync(file, out);
            }
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
