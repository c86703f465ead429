package io.jbtrfs.cli.output;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.HostPath;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Keeps what is printed on its console, which is no terminal and has no input. */
public final class CapturedConsole implements Closeable {
    private final Cleanup cleanup = new Cleanup();
    private final Path out;
    private final Path err;
    private final Console console;

    public CapturedConsole() {
        try {
            out = Files.createTempFile("jbtrfs-", ".out");
            err = Files.createTempFile("jbtrfs-", ".err");
            console = new Console(open(Path.of("/dev/null"), Open.READ), open(out, Open.WRITE), open(err, Open.WRITE));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Fd open(Path file, int flags) throws IOException {
        return cleanup.add(Fd.open(HostPath.of(file.toString()), flags));
    }

    public Console console() {
        return console;
    }

    public Invocation invocation(int verbosity, String format) {
        return new Invocation(console, verbosity, format);
    }

    public String out() throws IOException {
        return Files.readString(out);
    }

    /** The output with no white space, which is shorter to compare. */
    public String compactOut() throws IOException {
        return out().replaceAll("\\s", "");
    }

    public String err() throws IOException {
        return Files.readString(err);
    }

    @Override
    public void close() throws IOException {
        Files.delete(out);
        Files.delete(err);
        cleanup.close();
    }
}
