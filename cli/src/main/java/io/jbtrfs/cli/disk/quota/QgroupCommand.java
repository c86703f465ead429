package io.jbtrfs.cli.disk.quota;

import io.jbtrfs.cli.disk.DiskCommand;
import io.jbtrfs.cli.disk.DiskReport;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.image.disk.Namespace;
import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.maintenance.Disk;
import io.jbtrfs.maintenance.MountedDisk;
import io.jbtrfs.maintenance.PathFinder;
import io.jbtrfs.maintenance.quota.Qgroups;
import io.jbtrfs.maintenance.quota.Quotas;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "qgroup",
        description =
                "Show and limit the space of subvolumes, alone or in groups. A qgroup is named LEVEL/NUMBER, and each subvolume has 0/ID.",
        synopsisSubcommandLabel = "COMMAND",
        exitCodeOnInvalidInput = ExitCode.FAILED,
        subcommands = {
            QgroupCommand.Create.class,
            QgroupCommand.Destroy.class,
            QgroupCommand.Assign.class,
            QgroupCommand.Remove.class,
            QgroupCommand.Limit.class,
            QgroupShowCommand.class,
            QgroupCommand.ClearStale.class
        },
        footer = {"", "Example:", "  jbtrfs qgroup show --sort=-excl /backup"})
public final class QgroupCommand {
    @Mixin
    CommonOptions common = new CommonOptions();

    /** Takes an id, or the path of a subvolume. */
    private static QgroupId idOf(HostPath operand) throws IOException {
        Optional<QgroupId> id = QgroupId.parse(operand.bytes().toLosslessText());
        if (id.isPresent()) {
            return id.get();
        }
        try (MountedDisk disk = MountedDisk.open(operand)) {
            return ofSubvolume(disk);
        } catch (IOException e) {
            throw new IOException("'" + operand + "' is neither a qgroup id such as 1/100 nor a subvolume", e);
        }
    }

    private static QgroupId ofSubvolume(Disk disk) throws IOException {
        Namespace.InodeId place = disk.inodeId();
        if (!place.isSubvolume()) {
            throw new IOException("'" + disk.path() + "' is not a subvolume; name one, or a qgroup before the path");
        }
        return new QgroupId(place.subvolume());
    }

    @Command(
            name = "create",
            description = "Make a qgroup, to which others can then be assigned.",
            footer = {"", "Example:", "  jbtrfs qgroup create 1/100 /backup"})
    static final class Create extends DiskCommand {
        @Parameters(index = "0", paramLabel = "QGROUP", description = "Such as 1/100.")
        HostPath group = HostPath.of("");

        @Parameters(index = "1", paramLabel = "PATH", description = QuotaCommand.PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            QgroupId id = idOf(group);
            try (MountedDisk disk = openMounted(path)) {
                new Quotas(disk).create(id);
            }
            report.json("qgroup-create", JsonObject.of("qgroupid", id));
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "destroy",
            description = "Drop a qgroup that has no members.",
            footer = {"", "Example:", "  jbtrfs qgroup destroy 1/100 /backup"})
    static final class Destroy extends DiskCommand {
        @Parameters(index = "0", paramLabel = "QGROUP", description = "Such as 1/100.")
        HostPath group = HostPath.of("");

        @Parameters(index = "1", paramLabel = "PATH", description = QuotaCommand.PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            QgroupId id = idOf(group);
            try (MountedDisk disk = openMounted(path)) {
                new Quotas(disk).destroy(id);
            }
            report.json("qgroup-destroy", JsonObject.of("qgroupid", id));
            return ExitCode.DONE;
        }
    }

    abstract static class Membership extends DiskCommand {
        private boolean rescan = true;

        @Parameters(index = "0", paramLabel = "CHILD", description = "A qgroup, or the path of a subvolume.")
        HostPath child = HostPath.of("");

        @Parameters(index = "1", paramLabel = "PARENT", description = "A qgroup of a higher level.")
        HostPath parent = HostPath.of("");

        @Parameters(index = "2", paramLabel = "PATH", description = QuotaCommand.PATH)
        HostPath path = HostPath.of("");

        @Option(
                names = "--rescan",
                description = "Start a rescan if the change leaves the counts inconsistent. This is the default.")
        void rescan(boolean given) {
            rescan |= given;
        }

        @Option(names = "--no-rescan", description = "Start none, for example because more changes follow.")
        void noRescan(boolean given) {
            rescan &= !given;
        }

        int change(boolean member, Invocation invocation, DiskReport report) throws IOException {
            QgroupId lower = idOf(child);
            QgroupId higher = idOf(parent);
            if (lower.level() >= higher.level()) {
                throw new UsageException("the parent " + higher + " must be of a higher level than the child " + lower);
            }
            try (MountedDisk disk = openMounted(path)) {
                Quotas quotas = new Quotas(disk);
                boolean inconsistent = quotas.setMember(lower, higher, member);
                if (inconsistent && rescan) {
                    quotas.startNewRescan();
                    report.remark("Quota data changed, rescan scheduled");
                } else if (inconsistent) {
                    invocation.warn("quotas may be inconsistent, rescan needed");
                }
                report.json(
                        member ? "qgroup-assign" : "qgroup-remove",
                        JsonObject.of("child", lower)
                                .put("parent", higher)
                                .put("rescan_needed", inconsistent)
                                .put("rescan_started", inconsistent && rescan));
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "assign",
            description = "Make one qgroup a member of another.",
            footer = {"", "Example:", "  jbtrfs qgroup assign 0/256 1/100 /backup"})
    static final class Assign extends Membership {
        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            return change(true, invocation, report);
        }
    }

    @Command(
            name = "remove",
            description = "Take one qgroup out of another.",
            footer = {"", "Example:", "  jbtrfs qgroup remove 0/256 1/100 /backup"})
    static final class Remove extends Membership {
        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            return change(false, invocation, report);
        }
    }

    @Command(
            name = "limit",
            description = "Limit the space that a qgroup refers to, or that it alone holds.",
            customSynopsis = "jbtrfs qgroup limit [-ce] SIZE [QGROUP] PATH",
            footer = {"", "Example:", "  jbtrfs qgroup limit 500G 1/100 /backup"})
    static final class Limit extends DiskCommand {
        @Option(names = "-c", description = "Count data after compression. The kernel always does.")
        boolean compressed;

        @Option(names = "-e", description = "Limit the exclusive space instead of the referenced.")
        boolean exclusive;

        @Parameters(index = "0", paramLabel = "SIZE", description = "Such as 500G, or 'none' to lift the limit.")
        String size = "";

        @Parameters(
                index = "1..2",
                arity = "1..2",
                paramLabel = "[QGROUP] PATH",
                hideParamSyntax = true,
                description = "A qgroup and a path on the filesystem, or just a subvolume.")
        List<HostPath> operands = new ArrayList<>();

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            OptionalLong bytes =
                    size.equalsIgnoreCase("none") ? OptionalLong.empty() : OptionalLong.of(ByteSizes.parse(size));
            try (MountedDisk disk = openMounted(operands.getLast())) {
                QgroupId id = operands.size() == 1 ? ofSubvolume(disk) : idOf(operands.getFirst());
                new Quotas(disk).limit(id, bytes, exclusive, compressed);
                report.json(
                        "qgroup-limit",
                        JsonObject.of("qgroupid", id).put(exclusive ? "max_exclusive" : "max_referenced", bytes));
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "clear-stale",
            description = "Drop the qgroups whose subvolumes are gone.",
            footer = {"", "Example:", "  jbtrfs qgroup clear-stale /backup"})
    static final class ClearStale extends DiskCommand {
        @Parameters(paramLabel = "PATH", description = QuotaCommand.PATH)
        HostPath path = HostPath.of("");

        @Override
        protected int execute(Invocation invocation, DiskReport report) throws IOException {
            try (MountedDisk disk = openMounted(path)) {
                Quotas quotas = new Quotas(disk);
                List<QgroupId> destroyed = new ArrayList<>();
                int exit = forEach(invocation, Qgroups.read(disk).stale(new PathFinder(disk)), group -> {
                    if (!quotas.isBeingFreed(group.id())) {
                        report.remark("Delete stale qgroup " + group.id());
                        quotas.destroy(group.id());
                        destroyed.add(group.id());
                    }
                });
                report.json("qgroup-clear-stale", JsonObject.of("destroyed", destroyed));
                return exit;
            }
        }
    }
}
