package io.jbtrfs.cli.output;

import io.jbtrfs.linux.Fd;
import io.jbtrfs.model.ByteText;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;

/** Gives a command its standard input, and prints to its standard output and error. Text goes out as UTF-8, whatever the locale. */
public final class Console {
    private final Fd in;
    private final Fd out;
    private final Fd err;
    private final OutputStream outBytes;
    private final OutputStream errBytes;
    private boolean statusShown;

    /** The descriptors stay the caller's. */
    public Console(Fd in, Fd out, Fd err) {
        this(in, out, err, Channels.newOutputStream(out), Channels.newOutputStream(err));
    }

    private Console(Fd in, Fd out, Fd err, OutputStream outBytes, OutputStream errBytes) {
        this.in = in;
        this.out = out;
        this.err = err;
        this.outBytes = outBytes;
        this.errBytes = errBytes;
    }

    /** Printing on it links no native call. */
    public static Console system() {
        return new Console(
                Fd.standardInput(),
                Fd.standardOutput(),
                Fd.standardError(),
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err));
    }

    public Fd in() {
        return in;
    }

    public Fd out() {
        return out;
    }

    Fd err() {
        return err;
    }

    /** For much output. Flush it, and do not close it. */
    public OutputStream bufferedOut() {
        return new BufferedOutputStream(outBytes, 64 * 1024);
    }

    /** Our own text, as it is. */
    public void print(String text) throws IOException {
        outBytes.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** One line, whatever the text holds. */
    public synchronized void println(String text) throws IOException {
        clearStatus();
        outBytes.write(line(text));
    }

    public void printError(String text) {
        writeError(text.getBytes(StandardCharsets.UTF_8));
    }

    /** One line, whatever the text holds. */
    synchronized void printErrorLine(String text) {
        clearStatus();
        writeError(line(text));
    }

    /** Draws a line on the terminal that the next line of any kind replaces. With wrapping off, a narrow one cuts it short. */
    synchronized void showStatus(String text) {
        printError("\r\033[?7l" + text + "\033[K\033[?7h");
        statusShown = true;
    }

    synchronized void keepStatus() {
        if (statusShown) {
            printError("\n");
            statusShown = false;
        }
    }

    private void clearStatus() {
        if (statusShown) {
            printError("\r\033[K");
            statusShown = false;
        }
    }

    public static byte[] line(String text) {
        return (ByteText.printable(text) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    private void writeError(byte[] bytes) {
        try {
            errBytes.write(bytes);
        } catch (IOException _) {
            // There is nowhere left to say so, and the exit code still tells.
        }
    }
}
