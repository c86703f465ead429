package io.jbtrfs.cli;

import io.jbtrfs.cli.disk.device.DeviceCommand;
import io.jbtrfs.cli.disk.device.ReplaceCommand;
import io.jbtrfs.cli.disk.inspect.InspectCommand;
import io.jbtrfs.cli.disk.quota.QgroupCommand;
import io.jbtrfs.cli.disk.quota.QuotaCommand;
import io.jbtrfs.cli.disk.scrub.ScrubCommand;
import io.jbtrfs.cli.image.ImageCommand;
import io.jbtrfs.cli.jobs.ImportBtrbkCommand;
import io.jbtrfs.cli.jobs.PruneCommand;
import io.jbtrfs.cli.jobs.RunCommand;
import io.jbtrfs.cli.jobs.StatusCommand;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.replicate.KeygenCommand;
import io.jbtrfs.cli.replicate.ListCommand;
import io.jbtrfs.cli.replicate.ReplicateCommand;
import io.jbtrfs.cli.replicate.ServeCommand;
import io.jbtrfs.cli.replicate.VerifyCommand;
import io.jbtrfs.cli.stream.DiffCommand;
import io.jbtrfs.cli.stream.ReceiveCommand;
import io.jbtrfs.cli.stream.SendCommand;
import io.jbtrfs.cli.stream.StreamCommand;
import io.jbtrfs.model.HostPath;
import java.time.ZonedDateTime;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Builds the parser from the table of commands. Only the one that is asked for is loaded, because start-up counts. */
@Command(
        name = "jbtrfs",
        description = "Replicates btrfs snapshots.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {"", "Example:", "  jbtrfs send --compressed-data -p old new | ssh host jbtrfs receive /backup"})
final class Subcommands {
    /** In the order of the help. */
    static final List<String> NAMES = List.of(
            "send",
            "receive",
            "diff",
            "image",
            "stream",
            "list",
            "replicate",
            "verify",
            "run",
            "status",
            "prune",
            "import-btrbk",
            "serve",
            "keygen",
            "scrub",
            "device",
            "replace",
            "quota",
            "qgroup",
            "inspect-internal");

    static {
        // Otherwise picocli opens every jar to look for Groovy, and loads all of java.time and java.sql.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    }

    @Mixin
    CommonOptions common = new CommonOptions();

    @Option(names = "--version", versionHelp = true, description = "Print the version.")
    boolean version;

    private static Object create(String name) {
        return switch (name) {
            case "send" -> new SendCommand();
            case "receive" -> new ReceiveCommand();
            case "diff" -> new DiffCommand();
            case "stream" -> new StreamCommand();
            case "image" -> new ImageCommand();
            case "list" -> new ListCommand();
            case "replicate" -> new ReplicateCommand();
            case "verify" -> new VerifyCommand();
            case "run" -> new RunCommand();
            case "status" -> new StatusCommand();
            case "prune" -> new PruneCommand();
            case "import-btrbk" -> new ImportBtrbkCommand();
            case "serve" -> new ServeCommand();
            case "keygen" -> new KeygenCommand();
            case "scrub" -> new ScrubCommand();
            case "device" -> new DeviceCommand();
            case "replace" -> new ReplaceCommand();
            case "quota" -> new QuotaCommand();
            case "qgroup" -> new QgroupCommand();
            case "inspect-internal" -> new InspectCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }

    static CommandLine parserFor(List<String> args) {
        CommandLine root = new CommandLine(new Subcommands());
        String named = commandIn(args);
        for (String name : NAMES.contains(named) ? List.of(named) : NAMES) {
            root.addSubcommand(name, create(name));
        }
        return root.setExpandAtFiles(false)
                .setInterpolateVariables(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(HostPath.class, HostPath::of)
                .registerConverter(ZonedDateTime.class, ZonedDateTime::parse);
    }

    private static String commandIn(List<String> args) {
        for (int i = 0; i < args.size(); i += args.get(i).equals("--format") ? 2 : 1) {
            if (!args.get(i).startsWith("-")) {
                return args.get(i);
            }
        }
        return "";
    }
}
