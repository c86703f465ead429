package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.command.ExclusionOptions;
import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.ProgressLine;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.local.ImagePath;
import io.jbtrfs.endpoint.local.PathOpener;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Volume;
import io.jbtrfs.receive.ReceiveOptions;
import io.jbtrfs.receive.Receiver;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "receive",
        description = "Make read-only subvolumes from send streams, like btrfs receive.",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        sortOptions = false,
        footer = {"", "Example:", "  jbtrfs receive -f home.stream /backup"})
public final class ReceiveCommand extends Subcommand {
    @Option(names = "-f", paramLabel = "FILE", description = "Read from a file, not from standard input.")
    @Nullable
    HostPath file;

    @Option(names = "-e", description = "Stop at the end of the first stream, and read no further.")
    boolean stopAtEnd;

    @Option(
            names = {"-C", "--chroot"},
            description = "Look for parents and clone sources only below DIRECTORY.")
    boolean confined;

    @Option(
            names = {"-E", "--max-errors"},
            paramLabel = "N",
            description = "Stop at the Nth error (default 1; 0 is never). NAME.partial then keeps what arrived.")
    int maxErrors = 1;

    @Option(
            names = "-m",
            paramLabel = "MOUNT",
            description = "Look for parents and clone sources below this mount point.")
    @Nullable
    HostPath mountPoint;

    @Option(
            names = "--force-decompress",
            description = "Decode compressed extents instead of storing them as they are.")
    boolean forceDecompress;

    @Option(names = "--dump", description = "Print the commands, and receive nothing.")
    boolean dump;

    @Option(
            names = "--file-flags",
            description =
                    "Restore chattr flags, such as NOCOW and immutable. Stock btrfs may then be unable to continue the chain.")
    boolean fileFlags;

    @Option(names = "--plain", description = "Unpack into ordinary directories, on any filesystem.")
    boolean plain;

    @Mixin
    ExclusionOptions excluded = new ExclusionOptions();

    @Option(
            names = "--compress",
            paramLabel = "zstd",
            description = "In an image, compress the data that arrives uncompressed.")
    String compression = "none";

    @Mixin
    ImageArguments images = new ImageArguments();

    @Option(names = "--progress", description = "Show progress even if stderr is no terminal, or the input no file.")
    boolean progress;

    @Parameters(
            paramLabel = "DIRECTORY",
            arity = "0..1",
            description = "Where the subvolumes go. The default is the current directory.")
    HostPath directory = HostPath.of(".");

    @Override
    @SuppressWarnings("try") // The signal handler works by being open.
    public int run(Invocation invocation) throws IOException {
        if (maxErrors < 0) {
            throw new UsageException("--max-errors cannot be negative");
        }
        Console console = invocation.console();
        ImageOptions imageOptions =
                images.options(invocation, file == null ? console.in() : null).withCompression(compresses());
        try (PathOpener storage = new PathOpener(imageOptions);
                Cleanup cleanup = new Cleanup()) {
            if (dump) {
                DumpPrinter.print(StreamFiles.input(file, console, cleanup), stopAtEnd, invocation);
                return ExitCode.DONE;
            }
            Fd in = StreamFiles.input(file, console, cleanup);
            ReceiveOptions options =
                    new ReceiveOptions(stopAtEnd, maxErrors, forceDecompress, fileFlags, excluded.exclusions());
            // At the end of a pipe, the sender has the terminal.
            Stat input = in.stat();
            boolean fromFile = input.type() == FileType.REGULAR;
            ProgressLine line = cleanup.add(ProgressLine.start(invocation, progress, fromFile));
            line.reset(0, fromFile ? input.size() : 0);
            Receiver receiver = new Receiver(volume(storage), options, new ReceiveReport(invocation));
            try (OnSignal _ = new OnSignal(console, receiver::abort)) {
                receiver.receive(line.isShown() ? line.counting(in) : in);
            }
        }
        return ExitCode.DONE;
    }

    private boolean compresses() throws IOException {
        if (compression.equals("none")) {
            return false;
        }
        if (!compression.equals("zstd")) {
            throw new UsageException("there is no compression '" + compression + "' here; use zstd or none");
        }
        if (ImagePath.of(directory).isEmpty()) {
            throw new UsageException("--compress is for images, and '" + directory
                    + "' is not in one; a mounted btrfs has the mount option compress=zstd");
        }
        return true;
    }

    private Volume volume(PathOpener storage) throws IOException {
        if (plain) {
            return storage.plainVolume(directory);
        }
        if (mountPoint != null && !confined) {
            return storage.volumeBelow(mountPoint, directory);
        }
        return storage.volume(directory, confined ? Volume.Reach.DIRECTORY : Volume.Reach.MOUNT);
    }
}
