package io.jbtrfs.cli.disk;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.endpoint.local.ImagePath;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.maintenance.BlockDevices;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.ImageDisk;
import io.jbtrfs.maintenance.MountTable;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;

/** Runs a command that btrfs-progs has too, and opens its operands. In btrfs-progs, the exit codes 2 and 3 mean other
 * things, so bad usage exits with 1. */
@Command(exitCodeOnInvalidInput = ExitCode.FAILED)
public abstract class DiskCommand extends Subcommand {
    /** There is nothing to resume or to cancel. */
    protected static final int NOTHING_TO_DO = 2;

    /** The help for an operand that {@link #open} takes. */
    protected static final String ANY_DISK =
            "A path on a mounted filesystem, one of its devices, or an unmounted image or device.";

    protected abstract int execute(Invocation invocation, DiskReport report) throws IOException;

    @Override
    public final int run(Invocation invocation) throws IOException {
        try {
            return execute(invocation, new DiskReport(invocation));
        } catch (BadSettingException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    /** A path on a mounted filesystem, one of its devices, or a path that runs into an image. */
    protected static Disk open(HostPath path, ImageOptions options) throws IOException {
        Optional<MountedDisk> mounted = MountedDisk.ofDevice(path);
        if (mounted.isPresent()) {
            return mounted.get();
        }
        ImagePath image = ImagePath.of(path).orElse(null);
        return image == null ? MountedDisk.open(path) : ImageDisk.open(image.image(), image.inside(), options);
    }

    protected static ImageDisk openUnmounted(HostPath device, ImageOptions options) throws IOException {
        DeviceNumber number = BlockDevices.numberOf(device).orElse(null);
        if (number != null && !MountTable.mountsOf(number).isEmpty()) {
            throw new IOException("cannot read the trees of '" + device + "' while it is mounted; unmount it first");
        }
        return ImageDisk.open(device, BytePath.TOP, options);
    }

    protected static MountedDisk openMounted(HostPath path) throws IOException {
        if (BlockDevices.numberOf(path).isPresent() || ImagePath.of(path).isPresent()) {
            throw new IOException(
                    "'" + path + "' is a device or image; this needs the path where the filesystem is mounted");
        }
        return MountedDisk.open(path);
    }

    /** Goes on after a failure, and tells whether there was one. */
    protected static <T> int forEach(Invocation invocation, List<T> operands, OperandAction<T> action) {
        int exit = ExitCode.DONE;
        for (T operand : operands) {
            int own = Failures.guard(invocation, () -> {
                action.apply(operand);
                return ExitCode.DONE;
            });
            exit = own == ExitCode.DONE ? exit : ExitCode.FAILED;
        }
        return exit;
    }

    public interface OperandAction<T> {
        void apply(T operand) throws IOException;
    }
}
