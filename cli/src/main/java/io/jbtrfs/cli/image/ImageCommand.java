package io.jbtrfs.cli.image;

import io.jbtrfs.cli.command.ImageArguments;
import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.CommonOptions;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.JsonObject;
import io.jbtrfs.cli.output.JsonOutput;
import io.jbtrfs.endpoint.local.ImagePath;
import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageFormat;
import io.jbtrfs.image.ImageLockedException;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.image.disk.ChecksumType;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Volume;
import io.jbtrfs.settings.ByteSizes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "image",
        description = "Make and maintain btrfs images, with no mount and no root.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {ImageCommand.Create.class, ImageCommand.Resize.class, ImageCommand.Delete.class},
        footer = {"", "Example:", "  jbtrfs image create backup.img 100G"})
public final class ImageCommand {
    @Mixin
    CommonOptions common = new CommonOptions();

    @Command(
            name = "create",
            description = "Make an empty btrfs in a new sparse file. An existing file is never overwritten.",
            sortOptions = false,
            footer = {"", "Example:", "  jbtrfs image create backup.img 100G"})
    static final class Create extends Subcommand {
        @Parameters(index = "0", paramLabel = "FILE", description = "The file to make.")
        HostPath file = HostPath.of("");

        @Parameters(
                index = "1",
                paramLabel = "SIZE",
                description = "Such as 500M or 2T; at least 64M. Only what is used takes space.")
        String size = "";

        @Option(
                names = "--checksum",
                paramLabel = "TYPE",
                description = "crc32c (the default), xxhash, sha256 or blake2.")
        ChecksumType checksum = ChecksumType.CRC32C;

        @Option(
                names = "--nodesize",
                paramLabel = "SIZE",
                description = "The size of tree blocks: 4K to 64K. The default is 16K.")
        String nodeSize = "16K";

        @Option(
                names = "--block-group-tree",
                description = "Make a very large image quicker to mount. It then needs Linux 6.1.")
        boolean blockGroupTree;

        @Override
        public int run(Invocation invocation) throws IOException {
            boolean json = invocation.json();
            long bytes = ByteSizes.parse(size);
            Image.create(
                    file,
                    bytes,
                    new ImageFormat(
                            checksum, Math.clamp(ByteSizes.parse(nodeSize), 0, Integer.MAX_VALUE), blockGroupTree));
            if (json) {
                try (Image image = Image.open(file, ImageOptions.READ)) {
                    printJson(invocation, file, image.size());
                }
            } else {
                invocation.detail("Created '" + file + "', with " + ByteSizes.format(bytes));
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "resize",
            description = "Make an image larger.",
            sortOptions = false,
            footer = {"", "Example:", "  jbtrfs image resize backup.img +50G"})
    static final class Resize extends Subcommand {
        @Parameters(index = "0", paramLabel = "FILE", description = "An image file, or a block device that has grown.")
        HostPath file = HostPath.of("");

        @Parameters(
                index = "1",
                paramLabel = "SIZE",
                description = "The new size, or with + in front, how much to add.")
        String size = "";

        @Mixin
        ImageArguments images = new ImageArguments();

        @Override
        public int run(Invocation invocation) throws IOException {
            boolean json = invocation.json();
            boolean relative = size.startsWith("+");
            long bytes = ByteSizes.parse(size.substring(relative ? 1 : 0));
            try (Image image = Image.open(file, images.options(invocation).withWritable(true))) {
                long base = relative ? image.size() : 0;
                image.resize(base + Math.min(bytes, Long.MAX_VALUE - base));
                if (json) {
                    printJson(invocation, file, image.size());
                } else {
                    invocation.detail("Resized '" + file + "' to " + ByteSizes.format(image.size()));
                }
            } catch (ImageLockedException e) {
                return reportLocked(invocation, e);
            }
            return ExitCode.DONE;
        }
    }

    @Command(
            name = "delete",
            description = "Delete a subvolume in an image, and give its space back to the disk.",
            sortOptions = false,
            footer = {"", "Example:", "  jbtrfs image delete backup.img/laptop/home.1"})
    static final class Delete extends Subcommand {
        @Parameters(paramLabel = "PATH", description = "The image, followed by the subvolume's path inside it.")
        HostPath path = HostPath.of("");

        @Mixin
        ImageArguments images = new ImageArguments();

        @Override
        public int run(Invocation invocation) throws IOException {
            boolean json = invocation.json();
            ImagePath target = ImagePath.of(path).orElse(null);
            if (target == null || target.inside().isTop()) {
                throw new IOException("cannot delete '" + path + "': "
                        + (target == null ? "it is not in a btrfs image" : "name a subvolume inside the image"));
            }
            try (Image image = Image.open(
                            target.image(), images.options(invocation).withWritable(true));
                    Volume volume = image.volume(target.inside().parent(), Volume.Reach.DIRECTORY, false)) {
                volume.delete(target.inside().name());
            } catch (ImageLockedException e) {
                return reportLocked(invocation, e);
            }
            if (json) {
                printJson(invocation, path, null);
            } else {
                invocation.detail("Deleted '" + path + "'");
            }
            return ExitCode.DONE;
        }
    }

    /** Only here does a lock have an exit code of its own: send and receive keep to stock's. */
    private static int reportLocked(Invocation invocation, ImageLockedException locked) {
        Failures.report(invocation, "", locked);
        return ExitCode.LOCKED;
    }

    private static void printJson(Invocation invocation, HostPath path, @Nullable Long size) throws IOException {
        JsonObject json = JsonObject.of("path", path);
        JsonOutput.print(invocation.console(), "image", size == null ? json : json.put("size", size));
    }
}
