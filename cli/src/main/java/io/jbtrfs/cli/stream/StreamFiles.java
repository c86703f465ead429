package io.jbtrfs.cli.stream;

import io.jbtrfs.cli.output.Console;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.linux.Open;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.Cleanup;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Opens the file or the standard stream where a command reads or writes a send stream. */
final class StreamFiles {
    /** What Linux lets any user ask for. It cuts the number of switches between the two ends. */
    private static final int PIPE_SIZE = 1 << 20;

    private StreamFiles() {}

    /** The file, which the cleanup closes, or else standard input. */
    static Fd input(@Nullable HostPath file, Console console, Cleanup cleanup) throws IOException {
        Fd in = file == null ? console.in() : cleanup.add(Fd.open(file, Open.READ));
        if (in.isTerminal()) {
            throw new AdvisedException(
                    "a stream cannot be read from a terminal",
                    null,
                    new Advice.Always("pipe one in"),
                    new Advice.InCommand("receive", "name a file with -f"),
                    new Advice.InCommand("stream convert", "name a file with -f"),
                    new Advice.InCommand("stream check", "name a file"));
        }
        if (file != null && in.stat().type() == FileType.DIRECTORY) {
            throw new IOException("'" + file + "' is a directory, not a stream");
        }
        in.resizePipe(PIPE_SIZE);
        return in;
    }

    /** The file, emptied or created with mode 0600, which the cleanup closes, or else standard output. */
    static Fd output(@Nullable HostPath file, Console console, Cleanup cleanup) throws IOException {
        Fd out = file == null ? console.out() : cleanup.add(Fd.open(file, Open.WRITE | Open.CREATE | Open.TRUNCATE));
        if (out.isTerminal()) {
            throw new AdvisedException(
                    "not writing a stream to a terminal",
                    null,
                    new Advice.Always("pipe it somewhere"),
                    new Advice.InCommand("send", "name a file with -f"),
                    new Advice.InCommand("stream convert", "name a file with -o"));
        }
        out.resizePipe(PIPE_SIZE);
        return out;
    }

    /** A stream file may be somebody's backup, and a full or failing disk may not show before this. */
    static void sync(@Nullable HostPath file, Fd out) throws IOException {
        try {
            FileType type = out.stat().type();
            if (file != null && (type == FileType.REGULAR || type == FileType.BLOCK_DEVICE)) {
                HostFiles.syncWithName(out, file);
            }
        } catch (ErrnoException e) {
            throw writeFailure(file, e);
        }
    }

    static IOException writeFailure(@Nullable HostPath file, ErrnoException cause) {
        ErrnoException failure = cause.during("write the stream" + (file == null ? "" : " to '" + file + "'"));
        return cause.is(Errno.EPIPE)
                ? new IOException(
                        failure.getMessage() + "; the receiving side has stopped, and may have said why", cause)
                : failure;
    }
}
