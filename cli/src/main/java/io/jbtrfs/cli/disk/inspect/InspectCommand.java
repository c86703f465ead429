package io.jbtrfs.cli.disk.inspect;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.disk.DiskUnits;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.kernel.admin.ExtentUser;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.inspect.Resolver;
import io.jbtrfs.maintenance.inspect.SmallestSize;
import io.jbtrfs.maintenance.inspect.Swapfile;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "inspect-internal",
        description = "Look into a filesystem's superblocks, trees and chunks, and turn numbers into paths.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {
            InspectDumpCommand.DumpSuper.class,
            InspectDumpCommand.DumpTree.class,
            InspectTreeStatsCommand.class,
            InspectChunksCommand.class,
            InspectCommand.RootId.class,
            InspectCommand.InodeResolve.class,
            InspectCommand.LogicalResolve.class,
            InspectCommand.SubvolidResolve.class,
            InspectCommand.MinDevSize.class,
            InspectCommand.MapSwapfile.class
        },
        footer = {"", "Example:", "  jbtrfs inspect-internal logical-resolve 13631488 backup.img"})
public final class InspectCommand {
    static final String PATH = "A path on a mounted filesystem, or an image or a path into one.";

    @Mixin
    CommonOptions common = new CommonOptions();

    abstract static class Query extends DiskCommand {
        @Mixin
        ImageArguments images = new ImageArguments();

        abstract HostPath path();

        abstract void answer(Disk disk, DiskReport report) throws IOException;

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (Disk disk = open(path(), images.options(invocation))) {
                answer(disk, report);
            }
            return ExitCode.DONE;
        }
    }

    abstract static class PathQuery extends Query {
        @Parameters(paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        HostPath path() {
            return path;
        }
    }

    /** The number comes first. */
    abstract static class NumberQuery extends Query {
        @Parameters(index = "1", paramLabel = "PATH", description = PATH)
        HostPath path = HostPath.of("");

        @Override
        HostPath path() {
            return path;
        }
    }

    private static JsonObject json(Resolver.Found found) {
        return JsonObject.of("path", found.reachedAt()).put("path_from_top_level", found.path());
    }

    private static void print(Resolver.Found found, long inode, DiskReport report) throws IOException {
        report.line(Objects.toString(
                found.reachedAt(), "inode " + inode + " at " + found.path() + " could not be accessed: not mounted"));
    }

    @Command(
            name = "rootid",
            description = "Print the id of the subvolume that holds a path.",
            footer = {"", "Example:", "  jbtrfs inspect-internal rootid /backup/home.20260101"})
    static final class RootId extends PathQuery {
        @Override
        void answer(Disk disk, DiskReport report) throws IOException {
            long id = disk.inodeId().subvolume();
            report.line(Long.toString(id));
            report.json("rootid", id);
        }
    }

    @Command(
            name = "inode-resolve",
            description = "Print every path of an inode of PATH's subvolume. Mounted, it needs root.",
            footer = {"", "Example:", "  jbtrfs inspect-internal inode-resolve 257 backup.img/home.20260101"})
    static final class InodeResolve extends NumberQuery {
        @Parameters(index = "0", paramLabel = "INODE", description = "The inode's number.")
        long inode;

        @Override
        void answer(Disk disk, DiskReport report) throws IOException {
            List<Resolver.Found> names = new Resolver(disk).inode(inode);
            for (Resolver.Found name : names) {
                print(name, inode, report);
            }
            report.json("inode-resolve", names.stream().map(InspectCommand::json));
        }
    }

    @Command(
            name = "logical-resolve",
            description =
                    "Print the files, in every snapshot, whose data lies at a logical address. Mounted, it needs root.",
            footer = {"", "Example:", "  jbtrfs inspect-internal logical-resolve 13631488 /backup"})
    static final class LogicalResolve extends NumberQuery {
        @Option(names = "-P", description = "Print the inode, offset and subvolume id instead of the paths.")
        boolean numbers;

        @Option(names = "-o", description = "Include the files that use only other parts of the same extent.")
        boolean wholeExtent;

        @Option(names = "-s", paramLabel = "SIZE", description = "Ignored: the buffer grows as needed.")
        String bufferSize = "";

        @Parameters(
                index = "0",
                paramLabel = "ADDRESS",
                description = "The logical address, as the kernel log gives it.")
        long address;

        @Override
        void answer(Disk disk, DiskReport report) throws IOException {
            List<ExtentUser> users = disk.usersOf(address, wholeExtent);
            if (users.isEmpty()) {
                throw new IOException("no file on '" + path + "' has data at the address " + address);
            }
            Resolver resolver = new Resolver(disk);
            List<JsonObject> json = new ArrayList<>();
            for (ExtentUser user : users) {
                List<Resolver.Found> names = numbers ? List.of() : resolver.inode(user.subvolume(), user.inode());
                if (names.isEmpty()) {
                    report.line("inode " + user.inode() + " offset " + user.offset() + " root " + user.subvolume());
                }
                for (Resolver.Found name : names) {
                    print(name, user.inode(), report);
                }
                json.add(JsonObject.of("inode", user.inode())
                        .put("offset", user.offset())
                        .put("root", user.subvolume())
                        .put("names", names.stream().map(InspectCommand::json)));
            }
            report.json("logical-resolve", json);
        }
    }

    @Command(
            name = "subvolid-resolve",
            description = "Print a subvolume's path from the top level. Mounted, it needs root.",
            footer = {"", "Example:", "  jbtrfs inspect-internal subvolid-resolve 256 /backup"})
    static final class SubvolidResolve extends NumberQuery {
        @Parameters(index = "0", paramLabel = "ID", description = "The subvolume's id.")
        long id;

        @Override
        void answer(Disk disk, DiskReport report) throws IOException {
            BytePath found = new Resolver(disk).subvolume(id);
            report.line(found.bytes().toString());
            report.json("subvolid-resolve", found);
        }
    }

    @Command(
            name = "min-dev-size",
            description = "Print the size that a device could be shrunk to without a balance. Mounted, it needs root.",
            footer = {"", "Example:", "  jbtrfs inspect-internal min-dev-size --id 2 /backup"})
    static final class MinDevSize extends PathQuery {
        @Option(names = "--id", paramLabel = "ID", description = "The device. The default is 1.")
        long device = 1;

        @Override
        void answer(Disk disk, DiskReport report) throws IOException {
            long size = SmallestSize.of(disk, device);
            report.line(size + " bytes (" + new DiskUnits().size(size) + ")");
            report.json("min-dev-size", JsonObject.of("devid", device).put("bytes", size));
        }
    }

    @Command(
            name = "map-swapfile",
            description =
                    "Check that a file can be swapped to, and print where it begins on its device, for hibernation. It needs root.",
            footer = {"", "Example:", "  jbtrfs inspect-internal map-swapfile -r /swap/file"})
    static final class MapSwapfile extends DiskCommand {
        @Option(
                names = {"-r", "--resume-offset"},
                description = "Print only the value for /sys/power/resume_offset.")
        boolean onlyOffset;

        @Parameters(paramLabel = "FILE", description = "A file on a mounted filesystem.")
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = MountedDisk.open(path)) {
                Swapfile file = Swapfile.map(disk);
                report.line(
                        onlyOffset
                                ? Long.toString(file.resumeOffset())
                                : "Physical start: " + DiskReport.pad(file.physicalStart(), 12) + "\nResume offset:  "
                                        + DiskReport.pad(file.resumeOffset(), 12));
                report.json(
                        "map-swapfile",
                        JsonObject.of("physical_start", file.physicalStart())
                                .put("resume_offset", file.resumeOffset()));
            }
            return ExitCode.DONE;
        }
    }
}
