package io.jbtrfs.cli;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.stream.Command;
import io.jbtrfs.stream.StreamWriter;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.jar.JarFile;

/** Runs the main commands once, so that the JVM can make its AOT cache from them. It needs no privilege, and works in the
 * directory that it is given. */
public final class AotTraining {
    private static final List<String> PRELOADED =
            List.of("model", "stream", "linux", "kernel", "image", "send", "receive");

    private AotTraining() {}

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        HostPath scratch = HostPath.of(args[0]);
        String stream = scratch.resolve(Name.of("stream")).bytes().toLosslessText();
        try (Fd file = Fd.open(HostPath.of(stream), Open.WRITE | Open.CREATE)) {
            writeSample(new StreamWriter(file, 2));
        }
        Class.forName(RawArguments.class.getName());
        run(ExitCode.DONE, "--version");
        run(ExitCode.DONE, "receive", "--plain", "--no-owner", "-f", stream, args[0]);
        run(ExitCode.FAILED, "send", "--compressed-data", "-p", args[0], args[0]);
        useImages(args[0]);
        loadCore();
    }

    /** Without root, this is the way to a real send and a real incremental receive. */
    private static void useImages(String scratch) throws IOException {
        SampleStreams.main(new String[] {scratch});
        String source = scratch + "/source.img";
        String backup = scratch + "/backup.img";
        String stream = scratch + "/sent.stream";
        run(ExitCode.DONE, "image", "create", source, "256M");
        run(ExitCode.DONE, "image", "create", backup, "256M");
        run(ExitCode.DONE, "receive", "--compress", "zstd", "-f", scratch + "/monday.stream", source);
        run(ExitCode.DONE, "receive", "-f", scratch + "/tuesday.stream", source);
        run(ExitCode.DONE, "send", "-f", stream, source + "/monday");
        run(ExitCode.DONE, "send", "--compressed-data", "-f", stream, source + "/monday");
        run(ExitCode.DONE, "receive", "-f", stream, backup + "/home");
        run(ExitCode.DONE, "send", "--compressed-data", "-f", stream, "-p", source + "/monday", source + "/tuesday");
        run(ExitCode.DONE, "receive", "-f", stream, backup + "/home");
        run(ExitCode.DONE, "image", "delete", backup + "/home/monday");
    }

    private static void run(int expected, String... args) throws IOException {
        if (Main.run(List.of(args), Console.system()) != expected) {
            throw new IOException("unexpected exit code from " + List.of(args));
        }
    }

    private static void writeSample(StreamWriter writer) throws IOException {
        UUID uuid = UUID.randomUUID();
        Bytes file = Bytes.of("directory/file");
        Bytes copy = Bytes.of("copy");
        writer.startStream();
        writer.write(new Command.Subvol(Bytes.of("sample"), uuid, 1));
        writer.write(new Command.Mkdir(Bytes.of("directory"), 0));
        writer.write(new Command.Mkfile(file, 0));
        writer.write(new Command.Write(file, 0, ByteBuffer.allocate(8192)));
        writer.write(new Command.Chown(file, 0, 0));
        writer.write(new Command.Chmod(file, 0644));
        writer.write(new Command.Utimes(file, Timestamp.ZERO, Timestamp.ZERO, Timestamp.ZERO, null));
        writer.write(new Command.Mkfile(copy, 0));
        writer.write(new Command.Clone(copy, 0, 8192, uuid, 1, file, 0));
        writer.write(new Command.Truncate(copy, 100));
        writer.write(new Command.Rename(copy, Bytes.of("moved")));
        writer.write(new Command.Link(copy, file));
        writer.write(new Command.Unlink(copy));
        writer.write(new Command.End());
        writer.flush();
    }

    /** What only root on a mounted btrfs would reach. */
    private static void loadCore() throws IOException, ClassNotFoundException {
        File lib = new File(System.getProperty("java.class.path"))
                .getAbsoluteFile()
                .getParentFile();
        for (File jar :
                Objects.requireNonNull(Objects.requireNonNull(lib).listFiles((_, name) -> name.endsWith(".jar")))) {
            try (JarFile classes = new JarFile(jar)) {
                for (String entry : classes.stream()
                        .map(Object::toString)
                        .filter(name -> name.endsWith(".class"))
                        .toList()) {
                    if (PRELOADED.stream().anyMatch(module -> entry.startsWith("io/jbtrfs/" + module + "/"))) {
                        Class.forName(entry.substring(0, entry.length() - ".class".length())
                                .replace('/', '.'));
                    }
                }
            }
        }
    }
}
