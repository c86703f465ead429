package io.jbtrfs.it.image;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Await;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Program;
import io.jbtrfs.it.fixture.Streams;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Short ways to move snapshots in and out of images. */
final class Images {
    private Images() {}

    static Path create(Lab lab, String size, Object... options) throws IOException {
        Path image = lab.sparseFile(0);
        Files.delete(image);
        Program.inProcess("image", "create", options, image, size).check();
        return image;
    }

    /** The stream of a history's snapshot, against the one before it. */
    static Path stream(Lab lab, History history, int number, Object... options) throws IOException {
        return Streams.send(
                lab, options, number == 1 ? List.of() : List.of("-p", history.snap(number - 1)), history.snap(number));
    }

    static void receive(Path stream, Path target, Object... options) throws IOException {
        Program.inProcess("receive", options, "-f", stream, target).check();
    }

    /** A stream of a subvolume with one file, named "file". */
    static Path oneFile(Lab lab, String name, byte[] contents) throws IOException {
        Bytes file = Bytes.of("file");
        List<Command> commands = new ArrayList<>(List.of(new Command.Mkfile(file, 0)));
        for (int at = 0; at < contents.length; at += 32_768) {
            commands.add(
                    new Command.Write(file, at, ByteBuffer.wrap(contents, at, Math.min(32_768, contents.length - at))));
        }
        return Streams.full(lab, 1, name, commands.toArray(Command[]::new));
    }

    /** What the file takes on the disk that holds it. */
    static long allocatedBytes(Path file) throws IOException {
        return 512
                * Long.parseLong(
                        Program.of("stat", "-c", "%b", file).check().out().strip());
    }

    static String dumpTree(Path image, String tree) throws IOException {
        return Program.btrfs("inspect-internal", "dump-tree", "-t", tree, image)
                .check()
                .out();
    }

    /** Lets the kernel work on the top level, and fails if it has anything to complain of meanwhile. */
    static void withKernel(Lab lab, Path image, Editor.Action<Path> action) throws IOException {
        String uptime = Files.readString(Path.of("/proc/uptime"));
        double start = Double.parseDouble(uptime.substring(0, uptime.indexOf(' ')));
        try (Mount mount = lab.mount(image, "noatime")) {
            String source = Program.of("findmnt", "-n", "-o", "SOURCE", mount.path())
                    .check()
                    .out()
                    .strip();
            action.apply(mount.path());
            Btrfs.sync(mount.path());
            Matcher complaint = Pattern.compile("(?m)^\\[ *([0-9.]+)\\] BTRFS:? (warning|error|critical) \\(device "
                            + Path.of(source).getFileName() + "[ )].*")
                    .matcher(
                            Program.of("dmesg", "--level=crit,err,warn").check().out());
            assertThat(complaint
                            .results()
                            .filter(line -> Double.parseDouble(line.group(1)) >= start)
                            .map(line -> line.group())
                            .filter(line -> !line.contains("space cache v1 is being deprecated")))
                    .isEmpty();
        }
    }

    /** Deletes a subvolume, and waits until the kernel has freed it. */
    static void deleteAndFree(Path top, Path subvolume) throws IOException {
        Btrfs.delete(subvolume);
        Await.until("the kernel has freed " + subvolume, () -> {
            Program.btrfs("filesystem", "sync", top).check();
            return Program.btrfs("subvolume", "list", "-d", top).check().out().isBlank();
        });
    }
}
