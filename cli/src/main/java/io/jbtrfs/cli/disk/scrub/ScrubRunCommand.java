package io.jbtrfs.cli.disk.scrub;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.command.OnSignal;
import io.jbtrfs.cli.disk.BackgroundProcess;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.scrub.Damage;
import io.jbtrfs.maintenance.scrub.DeviceScrub;
import io.jbtrfs.maintenance.scrub.MountedScrub;
import io.jbtrfs.maintenance.scrub.ScrubOptions;
import io.jbtrfs.maintenance.scrub.ScrubResult;
import io.jbtrfs.maintenance.scrub.ScrubState;
import io.jbtrfs.maintenance.scrub.Scrubs;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Starts or resumes a scrub, and turns its result into an exit code. */
abstract class ScrubRunCommand extends DiskCommand {
    private static final int UNCORRECTABLE = 3;

    @Option(names = "-B", description = "Stay in the foreground, and print the result. An image is always scrubbed so.")
    boolean foreground;

    @Option(names = "-d", description = "Print the result of each device on its own.")
    boolean perDevice;

    @Option(names = "-r", description = "Only read: repair nothing.")
    boolean readOnly;

    @Option(names = "-R", description = "Print all counters instead of a summary.")
    boolean counters;

    @Option(
            names = "-f",
            description =
                    "Start even though another device of the filesystem is being scrubbed. A stale record never hinders a start.")
    boolean force;

    @Option(
            names = "-c",
            paramLabel = "CLASS",
            description = "The I/O priority class, 0 to 3, as for ionice. The default is 3, idle.")
    int ioClass = ScrubOptions.IDLE;

    @Option(names = "-n", paramLabel = "LEVEL", description = "The I/O priority within that class, 0 to 7.")
    int ioLevel;

    @Mixin
    ImageArguments images = new ImageArguments();

    @Parameters(paramLabel = "PATH", description = ANY_DISK)
    HostPath path = HostPath.of("");

    private final String verb;

    ScrubRunCommand(String verb) {
        this.verb = verb;
    }

    @Command(
            name = "start",
            description = {
                "Read every copy of every block, repair the bad ones from a good mirror, and name the files that are lost.",
                "A mounted filesystem is scrubbed by the kernel, in the background unless -B is given. An image needs neither a mount nor root.",
                "It exits 1 if it could not run to the end, and 3 if there are uncorrectable errors."
            },
            footer = {"", "Example:", "  jbtrfs scrub start mirror1.img --device mirror2.img"})
    static final class Start extends ScrubRunCommand {
        Start() {
            super("start");
        }
    }

    @Command(
            name = "resume",
            description = {
                "Go on with a scrub of a mounted filesystem that was canceled or interrupted.",
                "It exits as 'scrub start' does, and 2 if there is nothing to resume."
            },
            footer = {"", "Example:", "  jbtrfs scrub resume -B /backup"})
    static final class Resume extends ScrubRunCommand {
        Resume() {
            super("resume");
        }
    }

    @Override
    protected int execute(Invocation invocation, DiskReport report) throws IOException {
        if (ioClass < 0 || ioClass > 3 || ioLevel < 0 || ioLevel > 7) {
            throw new UsageException("-c takes 0 to 3, and -n takes 0 to 7");
        }
        boolean resuming = this instanceof Resume;
        ScrubOptions options = new ScrubOptions(readOnly, force, ioClass, ioLevel);
        try (Disk disk = open(path, images.options(invocation).withWritable(!readOnly && !resuming))) {
            ScrubReport scrubReport = new ScrubReport(report, disk.uuid(), disk.devices(), new DiskUnits(), counters);
            if (!(disk instanceof MountedDisk mounted)) {
                return resuming
                        ? nothingToResume(disk, report)
                        : finish(Scrubs.run(disk, options, invocation::warn), disk, scrubReport, invocation, report);
            }
            MountedScrub scrub = resuming
                    ? MountedScrub.fromRecord(mounted, options).orElse(null)
                    : MountedScrub.fromStart(mounted, options);
            if (scrub == null) {
                return nothingToResume(disk, report);
            }
            if (!foreground) {
                return detach(mounted, invocation, report);
            }
            try (OnSignal _ = new OnSignal(invocation.console(), scrub::stop)) {
                return finish(scrub.run(invocation::warn), disk, scrubReport, invocation, report);
            }
        }
    }

    private int nothingToResume(Disk disk, DiskReport report) throws IOException {
        report.remark("scrub: nothing to resume for " + path + ", fsid " + disk.uuid());
        report.json(
                "scrub-resume",
                JsonObject.of("uuid", DiskReport.uuid(disk.uuid())).put("status", "nothing to resume"));
        return NOTHING_TO_DO;
    }

    private int detach(MountedDisk disk, Invocation invocation, DiskReport report) throws IOException {
        String flags = "-B" + (readOnly ? "r" : "") + (force ? "f" : "");
        Process process = BackgroundProcess.start(
                List.of(
                        "scrub",
                        verb,
                        flags,
                        "-c",
                        "" + ioClass,
                        "-n",
                        "" + ioLevel,
                        "--",
                        path.bytes().toLosslessText()),
                () -> DeviceScrub.sum(Scrubs.status(disk)).state() == ScrubState.RUNNING,
                invocation.console());
        int exit = BackgroundProcess.exitCodeOf(process);
        if (exit == ExitCode.DONE || exit == UNCORRECTABLE) {
            report.remark("scrub " + (this instanceof Resume ? "resumed" : "started") + " on " + path + ", fsid "
                    + disk.uuid() + " (pid=" + process.pid() + ")");
            report.json(
                    "scrub-" + verb,
                    JsonObject.of("uuid", DiskReport.uuid(disk.uuid()))
                            .put("status", "started")
                            .put("pid", process.pid()));
        }
        return exit;
    }

    private int finish(ScrubResult result, Disk disk, ScrubReport scrubReport, Invocation invocation, DiskReport report)
            throws IOException {
        DeviceScrub total = result.total();
        Function<ScrubState, String> ending =
                state -> state == ScrubState.FINISHED ? "done" : result.failure() == null ? "canceled" : "failed";
        if (!invocation.quiet() && perDevice) {
            scrubReport.printDevices(result.devices(), ending);
        } else if (!invocation.quiet()) {
            report.line("scrub " + ending.apply(total.state()) + " for " + disk.uuid());
            scrubReport.printSum(total, scrubReport.allocatedBytes());
        }
        List<JsonObject> damaged = new ArrayList<>();
        for (Damage damage : result.damage()) {
            report.line("Damaged:          " + damage.describe());
            damaged.add(JsonObject.of("subvolume", damage.subvolume())
                    .put("path", damage.file())
                    .put("detail", damage.detail()));
        }
        report.json("scrub-" + verb, scrubReport.json(result.devices()).put("damaged", damaged));
        if (result.failure() != null) {
            throw result.failure();
        }
        if (total.counts().uncorrectable() > 0) {
            Failures.print(
                    invocation.console(),
                    "there are uncorrectable errors on '" + path + "'; replicate the damaged snapshots again"
                            + (disk instanceof MountedDisk
                                    ? ", and see the kernel log for any that are not named"
                                    : ""));
            return UNCORRECTABLE;
        }
        if (total.state() != ScrubState.FINISHED) {
            throw new IOException("the scrub of '" + path + "' was canceled; 'jbtrfs scrub resume' goes on with it");
        }
        if (total.counts().errors() > 0) {
            invocation.warn("errors detected during scrubbing, "
                    + (readOnly ? "which a scrub without -r can correct" : "corrected"));
        }
        return ExitCode.DONE;
    }
}
